"""One file in a zip or gzip archive, unpacked within a limit."""

import gzip
import io
import lzma
import re
import zipfile
import zlib
from collections.abc import Callable
from functools import partial
from typing import IO

from market.errors import BadInput
from market.formats.faults import quoted
from market.formats.readings import Reading
from market.formats.text import check_size

MEGABYTE = 1024 * 1024
MAX_UNPACKED_BYTES = 100 * MEGABYTE
ZIP, GZIP = b"PK\x03\x04", b"\x1f\x8b"
# What the standard library raises for a damaged archive.
DAMAGE = (
    zipfile.BadZipFile,
    zlib.error,
    lzma.LZMAError,
    EOFError,
    RuntimeError,
    ValueError,
    OSError,
    OverflowError,
)
# Others unpack without bound in one step, whatever size is asked for.
BOUNDED_METHODS = zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED

_OF_AN_OFFICE_FILE = re.compile(r"(?i)\[Content_Types\]\.xml|mimetype|(xl|word|ppt)/.+")
_CLUTTER = re.compile(r"__MACOSX/.*|(.*/)?(\.DS_Store|Thumbs\.db)?")
_OTHER_ARCHIVES = {b"7z\xbc\xaf": "7-Zip", b"Rar!\x1a": "RAR", b"BZh91": "bzip2", b"\xfd7zXZ": "xz"}

Opener = Callable[[], IO[bytes] | gzip.GzipFile]


def unpacked(content: bytes, reading: Reading | None = None) -> bytes:
    """The file itself, or the one that it holds. A workbook is a zip too, and stays as it is."""
    check_size(content)
    for mark, name in _OTHER_ARCHIVES.items():
        if content.startswith(mark):
            raise BadInput(f"This is a {name} archive. Send the file itself, or use zip or gzip.")
    try:
        packed = _packed_file(content)
        if packed is None:
            return content
        name, opened = packed
        inner = _within_the_limit(opened)
        if _packed_file(inner) or inner[257:262] == b"ustar":
            raise BadInput("The archive holds another archive. Send the file itself.")
    except DAMAGE:
        raise BadInput("The file is damaged or cut short. Save it again.") from None
    if not inner:
        raise BadInput("The file in the archive is empty.")
    if reading is not None:
        reading.tell(f"unpacked {name}")
    return inner


def _packed_file(content: bytes) -> tuple[str, Opener] | None:
    if content.startswith(GZIP):
        return "from gzip", lambda: gzip.GzipFile(fileobj=io.BytesIO(content))
    if not content.startswith(ZIP):
        return None
    archive = zipfile.ZipFile(io.BytesIO(content))
    files = [file for file in archive.infolist() if not _CLUTTER.fullmatch(file.filename)]
    if any(_OF_AN_OFFICE_FILE.fullmatch(file.filename) for file in files):
        return None
    if len(files) != 1:
        names = ", ".join(quoted(file.filename) for file in files[:5]) or "nothing"
        raise BadInput(f"The archive holds {len(files)} files ({names}). Send one at a time.")
    [file] = files
    if file.flag_bits & 1:
        raise BadInput("The archive is protected by a password. Send the file itself.")
    if file.compress_type not in BOUNDED_METHODS:
        raise BadInput("The archive is not packed by zip's usual method, Deflate. Pack it again.")
    return f"{quoted(file.filename)} from a zip archive", partial(archive.open, file)


def _within_the_limit(opened: Opener) -> bytes:
    """Measured before it is kept, since an archive can lie about its size."""
    size = 0
    with opened() as stream:
        while chunk := stream.read(MEGABYTE):
            if (size := size + len(chunk)) > MAX_UNPACKED_BYTES:
                limit = MAX_UNPACKED_BYTES // MEGABYTE
                raise BadInput(f"Unpacked, the file is larger than {limit} MB.")
    with opened() as stream:
        return stream.read(size)
