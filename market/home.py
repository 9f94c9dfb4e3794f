"""The folder that holds the SQLite file and the generated keys."""

import os
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from tempfile import NamedTemporaryFile

import platformdirs


def home_folder() -> Path:
    chosen = os.environ.get("OFFERBOOK_HOME")
    return (
        Path(chosen).expanduser().absolute() if chosen else platformdirs.user_data_path("offerbook")
    )


def stored_secret(path: Path, generate: Callable[[], str]) -> str:
    """The secret in this file, made on first use. Processes that race agree on one."""
    if not path.exists():
        path.parent.mkdir(mode=0o700, parents=True, exist_ok=True)
        with NamedTemporaryFile("w", dir=path.parent) as draft, suppress(FileExistsError):
            draft.write(generate())
            draft.flush()
            os.fsync(draft.fileno())
            os.link(draft.name, path)
    return path.read_text().strip()
