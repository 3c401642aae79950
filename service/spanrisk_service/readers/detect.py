"""Finds each file's format, and makes one dataset of them all."""

from collections.abc import Sequence

from spanrisk import Notice
from spanrisk_service.datasets import Dataset, File
from spanrisk_service.readers import jma
from spanrisk_service.readers.archives import Unpacker
from spanrisk_service.readers.base import FileError, Reading, UnknownFormatError
from spanrisk_service.readers.merge import merge
from spanrisk_service.readers.text import decode

_FORMATS = (jma.FORMAT,)


def read_dataset(files: Sequence[File], *, max_unpacked_bytes: int) -> Dataset:
    """Read files, or archives of them, and merge what they hold of each series."""
    unpacker, reading = Unpacker(max_unpacked_bytes), Reading()
    for file in files:
        reading.add(_read_members(file.name, list(unpacker.unpack(file))))
    series, warnings = merge(reading.parts)
    if not series:
        names = ", ".join(file.name for file in files)
        raise FileError(names, "No usable value was found. Check the station, elements and period.")
    return Dataset(list(files), series, list(dict.fromkeys(reading.warnings + warnings)))


def _read_members(name: str, members: list[File]) -> Reading:
    """An archive may hold notes beside its data, so one member of a known format is enough."""
    if not members:
        raise FileError(name, "The archive is empty.", code="empty_file")
    reading, unknown = Reading(), []
    for member in members:
        try:
            reading.add(_read(member))
        except UnknownFormatError as error:
            unknown.append(error)
    if len(unknown) == len(members):
        raise unknown[0]
    reading.warnings += [Notice("file_not_read", str(error)) for error in unknown]
    return reading


def _read(file: File) -> Reading:
    text = decode(file)
    if not text.strip():
        raise FileError(file.name, "The file is empty.", code="empty_file")
    for candidate in _FORMATS:
        if candidate.recognises(text):
            return candidate.read(file.name, text)
    known = "; ".join(candidate.description for candidate in _FORMATS)
    raise UnknownFormatError(file.name, f"The format is not recognised. spanrisk reads {known}.")
