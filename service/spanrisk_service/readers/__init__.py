"""Bytes in, tidy series out. Each format is one module, found by the content of the file."""

from spanrisk_service.readers.detect import read_dataset

__all__ = ["read_dataset"]
