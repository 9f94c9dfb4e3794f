"""Back up and restore the database and the keys as one ZIP file, while serving."""

import os
import shutil
import sqlite3
import subprocess
import zipfile
import zlib
from contextlib import closing
from pathlib import Path
from tempfile import TemporaryDirectory

from django.db import connection

from market.errors import BadInput, Conflict, Unavailable
from market.home import home_folder
from market.models import Submission
from market.services import installation, signing
from market.services.clock import real_time
from market.services.locks import market_alone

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
            _run("pg_dump", _database(), "--format=custom", "--compress=0", f"--file={snapshot}")
        with draft.open("wb") as output:
            with zipfile.ZipFile(output, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive:
                for path in (snapshot, *(home_folder() / name for name in KEYS)):
                    archive.write(path, path.name)
            output.flush()
            os.fsync(output.fileno())
        draft.replace(target)


def restore(source: Path, *, replace: bool) -> Path | None:
    """Returns where the data that was replaced has been saved, if there was any."""
    with TemporaryDirectory(dir=home_folder()) as name:
        folder = Path(name)
        _unpack(source, folder)
        saved = None
        if installation.existing() and Submission.objects.exists():
            if not replace:
                raise Conflict("This database holds submissions. Add --replace to overwrite them.")
            saved = home_folder() / f"before-restore-{real_time():%Y%m%d-%H%M%S-%f}.zip"
            back_up(saved)
        dump = folder / _dump_name()
        if connection.vendor == "sqlite":
            _copy_sqlite(dump, connection.settings_dict["NAME"])
        else:
            _restore_postgresql(dump)
        for key in KEYS:
            (folder / key).replace(home_folder() / key)
    installation.initialise(sandbox=False)
    return saved


def _unpack(source: Path, folder: Path) -> None:
    try:
        with zipfile.ZipFile(source) as archive:
            archive.extractall(folder, [_dump_name(), *KEYS])
    except KeyError:
        raise BadInput(f"{source} is not a backup of a {connection.display_name} market.") from None
    except (zipfile.BadZipFile, zlib.error, EOFError):
        raise BadInput(f"{source} is damaged, or is not a backup.") from None


def _dump_name() -> str:
    return f"database.{connection.vendor}"


def _copy_sqlite(source: Path, target: Path) -> None:
    with closing(sqlite3.connect(source, 120)) as old, closing(sqlite3.connect(target, 120)) as new:
        old.backup(new)


def _restore_postgresql(dump: Path) -> None:
    """pg_restore drops only what the dump knows, and a later release has more tables."""
    script = dump.with_suffix(".sql")
    _run("pg_restore", "--clean", "--if-exists", "--no-owner", f"--file={script}", str(dump))
    tables = ", ".join(
        map(connection.ops.quote_name, connection.introspection.django_table_names())
    )
    with market_alone():
        _run(
            *("psql", _database(), "--no-psqlrc", "--single-transaction", "--set=ON_ERROR_STOP=1"),
            f"--command=SET client_min_messages = error; DROP TABLE IF EXISTS {tables} CASCADE",
            f"--file={script}",
        )


def _database() -> str:
    return f"--dbname={connection.settings_dict['NAME']}"


def _run(program: str, *arguments: str) -> None:
    if shutil.which(program) is None:
        raise Unavailable(f"{program} was not found. Install PostgreSQL's client programs.")
    config = connection.settings_dict
    variables = {
        f"PG{name}": str(config[name])
        for name in ("HOST", "PORT", "USER", "PASSWORD")
        if config[name]
    }
    for option in ("host", "sslmode", "sslrootcert", "sslcert", "sslkey"):
        if value := config["OPTIONS"].get(option):
            variables[f"PG{option.upper()}"] = value
    command = [program, *arguments]
    done = subprocess.run(command, env=os.environ | variables, capture_output=True, text=True)
    if done.returncode:
        raise Unavailable(f"{program} failed, and changed nothing: {done.stderr.strip()}")
