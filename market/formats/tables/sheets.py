"""Bytes to sheets of cells, within limits that are checked before the work is done."""

import csv
import io
import pickle
import re
import subprocess
import sys
import zipfile
import zlib
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from itertools import islice
from pathlib import Path
from typing import IO

from market.errors import BadInput
from market.formats.text import check_size, decode

Row = Sequence[object]

MEGABYTE = 1024 * 1024
MAX_ROWS = 500_000
MAX_CELLS = 6_000_000
MAX_UNPACKED_BYTES = 100 * MEGABYTE
HEADER_WITHIN_ROWS = 50
READER_SECONDS = 60
DELIMITERS = ",;\t|"
ZIP, COMPOUND_FILE = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"
TOO_MANY_ROWS = f"The file has more than the limit of {MAX_ROWS:,} rows."
TOO_WIDE = f"The file has more than the limit of {MAX_CELLS:,} cells, empty ones included."
_ROW_TAGS = b"<row", b"<x:row", b"<table:table-row"
_SEPARATOR_LINE = re.compile(r'"?sep=([^"\r\n])"?[,;\t]*(?:\r\n|\r|\n)', re.IGNORECASE)


@dataclass(frozen=True, kw_only=True)
class Sheet:
    name: str = ""
    rows: Sequence[Row]
    hidden: bool = False
    delimiter: str | None = None


def read_sheets(content: bytes, header_score: Callable[[Row], int]) -> list[Sheet]:
    """`header_score` counts a row's known headings, which tells what separates its cells."""
    check_size(content)
    if content.startswith((ZIP, COMPOUND_FILE)):
        return _workbook(content)
    if content.startswith(b"%PDF"):
        raise BadInput("This is a PDF. Send the spreadsheet itself, or save it as CSV.")
    return [_delimited(content, header_score)]


def _delimited(content: bytes, header_score: Callable[[Row], int]) -> Sheet:
    if max(content.count(b"\n"), content.count(b"\r")) > MAX_ROWS + 1:
        raise BadInput(TOO_MANY_ROWS)
    text = decode(content, code_pages=True)
    if declared := _SEPARATOR_LINE.match(text):
        delimiter = declared[1]
    else:
        head = text[:50_000]
        delimiter = max(DELIMITERS, key=lambda d: max(map(header_score, _head(head, d)), default=0))
    if text.count(delimiter) > MAX_CELLS:
        raise BadInput(TOO_WIDE)
    if declared:
        text = "\n" + text[declared.end() :]
    spaced = delimiter != " "
    reader = csv.reader(io.StringIO(text, newline=""), delimiter=delimiter, skipinitialspace=spaced)
    try:
        rows = list(reader)
    except csv.Error as error:
        raise BadInput(f"line {reader.line_num}: {error}; is a quotation mark left open?") from None
    if text.count('"') % 2:
        for number, row in enumerate(rows, 1):
            if row and "\n" in row[-1].replace("\r", "\n").strip() and delimiter in row[-1]:
                raise BadInput(f"row {number}: a quotation mark is left open.")
    return Sheet(rows=rows, delimiter=delimiter)


def _head(text: str, delimiter: str) -> list[list[str]]:
    reader = csv.reader(io.StringIO(text, newline=""), delimiter=delimiter, skipinitialspace=True)
    return list(islice(reader, HEADER_WITHIN_ROWS))


def _workbook(content: bytes) -> list[Sheet]:
    size = _unpacked_size(content) if content.startswith(ZIP) else 4 * len(content)
    program = Path(__file__).with_name("workbook_process.py")
    command = [sys.executable, "-P", str(program), str(150 * MEGABYTE + 12 * size)]
    try:
        done = subprocess.run(command, input=content, capture_output=True, timeout=READER_SECONDS)
    except subprocess.TimeoutExpired:
        raise BadInput(f"The workbook could not be read in {READER_SECONDS} seconds.") from None
    if re.search(rb"memory allocation|MemoryError|Cell limit", done.stderr):
        raise BadInput(
            "A sheet reaches far beyond its data. Delete the stray cells at its far end, or copy "
            "the table into a new workbook."
        )
    if done.returncode:
        protected = b"password" in done.stderr.lower()
        cause = "is protected by a password" if protected else "is damaged, or is no spreadsheet"
        raise BadInput(f"The file {cause}. Save it again as .xlsx or CSV.")
    sheets = [
        Sheet(name=name, rows=rows or [], hidden=rows is None)
        for name, rows in pickle.loads(done.stdout)
    ]
    if sum(len(sheet.rows) for sheet in sheets) > MAX_ROWS + 1:
        raise BadInput(TOO_MANY_ROWS)
    if sum(len(row) for sheet in sheets for row in sheet.rows) > MAX_CELLS:
        raise BadInput(TOO_WIDE)
    return sheets


def _to_end_of_tag(part: IO[bytes]) -> bytes:
    rest = b""
    while len(rest) < 20 and not rest.endswith(b">") and (byte := part.read(1)):
        rest += byte
    return rest


def _unpacked_size(content: bytes) -> int:
    """Counted while unpacking, since an archive can lie about its sizes."""
    too_large = f"Unpacked, the workbook is larger than {MAX_UNPACKED_BYTES // MEGABYTE} MB."
    size = rows = 0
    try:
        with zipfile.ZipFile(io.BytesIO(content)) as archive:
            if sum(member.file_size for member in archive.infolist()) > MAX_UNPACKED_BYTES:
                raise BadInput(too_large)
            for member in archive.infolist():
                if member.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
                    raise zipfile.BadZipFile
                with archive.open(member) as part:
                    tags: Sequence[bytes] = _ROW_TAGS

                    while chunk := part.read(MEGABYTE) + _to_end_of_tag(part):
                        size += len(chunk)
                        tags = [tag for tag in tags if tag in chunk] or tags
                        rows += sum(map(chunk.count, tags))
                        if rows > MAX_ROWS + 1:
                            raise BadInput(TOO_MANY_ROWS)
    except (zipfile.BadZipFile, zlib.error, EOFError, RuntimeError, ValueError, OSError):
        raise BadInput("The file is damaged, or is no spreadsheet. Save it again.") from None
    return size
