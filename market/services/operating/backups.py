"""Back up and restore the database and the keys as one ZIP file, while serving."""

import os
import sqlite3
import zipfile
import zlib
from contextlib import AbstractContextManager, closing, nullcontext, suppress
from functools import partial
from math import ceil
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import IO

from django.db import connection

from market.errors import BadInput, Conflict, Unavailable
from market.formats.archives import MEGABYTE
from market.home import home_folder
from market.models import Submission
from market.plumbing import dumps, signing
from market.plumbing.clock import real_time
from market.plumbing.locks import market_alone
from market.progress import counted
from market.services.operating import installation
from market.settings.environment import LOCK_WAIT_SECONDS

KEYS = ("secret_key", signing.KEY_FILE)


def back_up(target: Path) -> None:
    """The file appears whole or not at all."""
    signing.current_key()
    if target.exists():
        raise Conflict(f"{target} exists. Choose a new name.")
    with TemporaryDirectory(dir=target.parent) as folder:
        snapshot, draft = Path(folder) / _dump_name(), Path(folder) / "backup.zip"
        if connection.vendor == "sqlite":
            _copy_sqlite(connection.settings_dict["NAME"], snapshot)
        else:
            dumps.dump(snapshot)
        with draft.open("wb") as output:
            with zipfile.ZipFile(output, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive:
                for path in (*(home_folder() / name for name in KEYS), snapshot):
                    with (
                        path.open("rb") as plain,
                        archive.open(path.name, "w", force_zip64=True) as packed,
                    ):
                        _copy("Packing megabytes", plain, packed, path.stat().st_size)
            output.flush()
            os.fsync(output.fileno())
        draft.replace(target)


def restore(source: Path, *, replace: bool) -> Path | None:
    """Returns where the data that was replaced has been saved, if there was any."""
    with TemporaryDirectory(dir=home_folder()) as name:
        folder = Path(name)
        _unpack(source, folder)
        dump, saved = folder / _dump_name(), None
        if connection.vendor == "sqlite":
            _check_sqlite(dump, source)
            put_back = partial(_copy_sqlite, dump, connection.settings_dict["NAME"])
            # The copy takes SQLite's one lock itself.
            lock: AbstractContextManager[None] = nullcontext()
        else:
            put_back, lock = partial(dumps.load, dumps.scripts_of(dump)), market_alone()
        if installation.existing() and Submission.objects.exists():
            if not replace:
                raise Conflict("This database holds submissions. Add --replace to overwrite them.")
            saved = home_folder() / f"before-restore-{real_time():%Y%m%d-%H%M%S-%f}.zip"
            signing.current_key()
        with lock:
            if saved:
                back_up(saved)
            put_back()
        for key in KEYS:
            (folder / key).replace(home_folder() / key)
    installation.initialise(sandbox=False)
    return saved


def _check_sqlite(dump: Path, source: Path) -> None:
    with suppress(sqlite3.DatabaseError), closing(sqlite3.connect(dump)) as database:
        is_whole = database.execute("PRAGMA quick_check").fetchall() == [("ok",)]
        if is_whole and database.execute("SELECT 1 FROM market_installation").fetchall():
            return
    raise BadInput(f"{source} is damaged, or is not a backup.")


def _unpack(source: Path, folder: Path) -> None:
    try:
        with zipfile.ZipFile(source) as archive:
            for member in map(archive.getinfo, [*KEYS, _dump_name()]):
                with archive.open(member) as packed, (folder / member.filename).open("wb") as plain:
                    _copy("Unpacking megabytes", packed, plain, member.file_size)
    except KeyError:
        raise BadInput(f"{source} is not a backup of a {connection.display_name} market.") from None
    except (zipfile.BadZipFile, zlib.error, EOFError):
        raise BadInput(f"{source} is damaged, or is not a backup.") from None


def _copy(title: str, source: IO[bytes], target: IO[bytes], size: int) -> None:
    chunks = iter(partial(source.read, MEGABYTE), b"")
    for chunk in counted(title, chunks, ceil(size / MEGABYTE)):
        target.write(chunk)


def _dump_name() -> str:
    return f"database.{connection.vendor}"


def _copy_sqlite(source: Path, target: Path) -> None:
    def give_up_if_busy(status: int, *_: int) -> None:
        if status == sqlite3.SQLITE_BUSY:
            raise Unavailable("Another process holds the database. Nothing was changed.")

    old, new = (sqlite3.connect(path, LOCK_WAIT_SECONDS) for path in (source, target))
    with closing(old), closing(new):
        try:
            old.backup(new, progress=give_up_if_busy)
        except sqlite3.Error as error:
            raise Unavailable(f"The copy failed, and changed nothing: {error}.") from None
