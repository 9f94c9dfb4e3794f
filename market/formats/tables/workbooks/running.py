"""Have a workbook read by a process of its own, within limits that are checked beforehand."""

import io
import pickle
import re
import subprocess
import sys
import zipfile
from collections.abc import Sequence
from pathlib import Path
from typing import IO

import market
from market.errors import BadInput
from market.formats.archives import BOUNDED_METHODS, DAMAGE, MAX_UNPACKED_BYTES, MEGABYTE, ZIP
from market.formats.readings import Reading
from market.formats.tables.cells import MAX_ROWS, TOO_MANY_ROWS, Sheet

READER_SECONDS = 60
COMPOUND_FILE = b"\xd0\xcf\x11\xe0"
_ROW_TAGS = b"<row", b"<x:row", b"<table:table-row"


def read_workbook(content: bytes, reading: Reading) -> list[Sheet]:
    size = _unpacked_size(content) if content.startswith(ZIP) else 4 * len(content)
    program = "market.formats.tables.workbook_process"
    try:
        done = subprocess.run(
            [sys.executable, "-m", program, str(170 * MEGABYTE + 12 * size)],
            input=content,
            capture_output=True,
            timeout=READER_SECONDS,
            cwd=Path(market.__file__).parents[1],
        )
    except subprocess.TimeoutExpired:
        raise BadInput(f"The workbook could not be read in {READER_SECONDS} seconds.") from None
    if re.search(rb"memory allocation|MemoryError|Cell limit", done.stderr):
        raise BadInput(
            "A sheet reaches far beyond its data. Delete the stray cells at its far end, or copy "
            "the table into a new workbook."
        )
    if done.returncode:
        protected = re.search(rb"(?i)password|encrypted", done.stderr)
        cause = "is protected by a password" if protected else "is damaged, or is no spreadsheet"
        raise BadInput(f"The file {cause}. Save it again as .xlsx or CSV.")
    answer: str | tuple[list[Sheet], Reading] = pickle.loads(done.stdout)
    if isinstance(answer, str):
        raise BadInput(answer)
    sheets, told = answer
    reading.account += told.account
    reading.notes += told.notes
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
                if member.compress_type not in BOUNDED_METHODS:
                    raise zipfile.BadZipFile
                with archive.open(member) as part:
                    tags: Sequence[bytes] = _ROW_TAGS
                    while chunk := part.read(MEGABYTE) + _to_end_of_tag(part):
                        size += len(chunk)
                        tags = [tag for tag in tags if tag in chunk] or tags
                        rows += sum(map(chunk.count, tags))
                        if rows > MAX_ROWS + 1:
                            raise BadInput(TOO_MANY_ROWS)
    except DAMAGE:
        raise BadInput("The file is damaged, or is no spreadsheet. Save it again.") from None
    return size
