"""The CSV download of the Japan Meteorological Agency (過去の気象データ・ダウンロード)."""

from spanrisk_service.readers.jma.download import FORMAT

__all__ = ["FORMAT"]
