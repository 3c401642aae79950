"""From bytes to rows of cells, however the file was saved."""

import codecs
import csv
import io
import unicodedata
from contextlib import suppress
from typing import NamedTuple

from spanrisk_service.datasets import File
from spanrisk_service.readers.base import FileError, UnknownFormatError

_SAMPLE = 100_000
_PLAIN = str.maketrans({"\u2212": "-", "\ufeff": "", "\u200b": "", "\x1a": ""})


class Row(NamedTuple):
    line: int
    cells: list[str]


def decode(file: File) -> str:
    """The file's text, with full-width letters, digits and signs made plain."""
    # Charset detectors misread short Japanese files, so the encodings are tried in a fixed order.
    utf16 = file.content.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE))
    for encoding in ["utf-16"] if utf16 else ["utf-8-sig", "cp932"]:
        with suppress(UnicodeDecodeError):
            text = file.content.decode(encoding)
            if "\0" not in text:
                return unicodedata.normalize("NFKC", text).translate(_PLAIN)
    raise UnknownFormatError(
        file.name,
        "This is not text in UTF-8, in Shift_JIS (cp932), or in UTF-16 with a byte-order mark. "
        "Send the file as it was downloaded, or save it as CSV in UTF-8.",
    )


def split_rows(name: str, text: str) -> list[Row]:
    """The rows that hold anything, with their cells trimmed."""
    if "\n" not in text and "\r" not in text:
        raise FileError(name, "The file is one line. With curl, use --data-binary: -d drops the line ends.")
    # A tab or a semicolon wins even over as many commas, which are then decimal commas.
    counts = {delimiter: text.count(delimiter, 0, _SAMPLE) for delimiter in "\t;,"}
    delimiter = next(d for d, count in counts.items() if 2 * count >= max(counts.values()))
    reader = csv.reader(
        io.StringIO(text, newline=""), delimiter=delimiter, skipinitialspace=True, strict=True
    )
    rows: list[Row] = []
    line = 1
    try:
        for cells in reader:
            if any(trimmed := [cell.strip() for cell in cells]):
                rows.append(Row(line, trimmed))
            line = reader.line_num + 1
    except csv.Error as error:
        raise FileError(name, f"This is not valid CSV: {error}. Check its quotation marks.", line) from None
    return rows
