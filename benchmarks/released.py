"""Each released commit, installed with the libraries that it pinned."""

import fcntl
import io
import subprocess
import sys
import tarfile
from dataclasses import dataclass
from pathlib import Path

# One for each format of stored data.
COMMITS = ["8e56311"]
CACHE = Path(sys.prefix) / "released"


@dataclass(frozen=True)
class Release:
    folder: Path

    @property
    def python(self) -> str:
        return str(self.folder / "venv/bin/python")

    @property
    def program(self) -> list[str]:
        return [str(self.folder / "venv/bin/offerbook")]

    @property
    def schema(self) -> str:
        return (self.folder / "source/market/api/schema.graphql").read_text()


def installed(commit: str) -> Release:
    """Once for each checkout, however many test processes ask."""
    release = Release(CACHE / commit)
    release.folder.mkdir(parents=True, exist_ok=True)
    with (release.folder / "lock").open("w") as lock:
        fcntl.flock(lock, fcntl.LOCK_EX)
        if not (release.folder / "installed").exists():
            _install(commit, release)
            (release.folder / "installed").touch()
    return release


def _install(commit: str, release: Release) -> None:
    archive = subprocess.run(
        ["git", "-C", Path(__file__).parents[1], "archive", commit], capture_output=True
    )
    if archive.returncode:
        raise LookupError(
            f"The released commit {commit} is not here. Clone with the whole history."
        )
    source = release.folder / "source"
    with tarfile.open(fileobj=io.BytesIO(archive.stdout)) as files:
        files.extractall(source, filter="data")
    subprocess.run([sys.executable, "-m", "venv", release.folder / "venv"], check=True)
    pip = [release.python, "-m", "pip", "install", "--quiet"]
    subprocess.run([*pip, "--constraint", source / "constraints.txt", source], check=True)
