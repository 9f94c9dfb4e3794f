"""What all commands share: a clear refusal and exit status 2, never a traceback."""

import os
import sys
from argparse import ArgumentTypeError
from collections.abc import Callable, Iterator
from contextlib import contextmanager, nullcontext
from pathlib import Path
from typing import Any, TypeVar

import msgspec
from django.core.management.base import BaseCommand, CommandParser
from django.db import InterfaceError, OperationalError

from market.errors import BadInput, Refusal
from market.formats.files import File
from market.formats.text import MAX_FILE_BYTES
from market.plumbing import sessions
from market.services.operating.installation import require_current

T = TypeVar("T")
REJECTED, UNREADABLE = 1, 2


class MarketCommand(BaseCommand):
    requires_system_checks: list[str] = []
    suppressed_base_arguments = {
        *("--version", "--verbosity", "--settings", "--pythonpath", "--traceback"),
        *("--no-color", "--force-color"),
    }
    requires_migrations_checks = True
    # Not for a command that forks workers, which have their own.
    has_pulse = True

    def execute(self, *args: Any, **options: Any) -> None:
        try:
            with sessions.pulse() if self.has_pulse else nullcontext():
                super().execute(*args, **options)
        except Refusal as refusal:
            self.refuse(*refusal.problems, as_json=options.get("json", False))
        except (OperationalError, InterfaceError) as error:
            self.refuse(f"The database failed, and nothing was changed: {error}")
        except BrokenPipeError:
            os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
            sys.exit(UNREADABLE)
        except OSError as error:
            self.refuse(f"{error.filename or 'System error'}: {error.strerror or error}.")
        except KeyboardInterrupt:
            sys.exit(130)

    def check_migrations(self) -> None:
        require_current()

    def say(self, text: str = "") -> None:
        self.stdout.write(printable(text) + "\n")

    def remark(self, text: str) -> None:
        self.stderr.write(printable(text), style_func=str)

    def print_json(self, value: object) -> None:
        self.stdout.write(msgspec.json.format(msgspec.json.encode(value)).decode())

    def refuse(self, *problems: str, as_json: bool = False) -> None:
        for problem in problems:
            self.stderr.write(printable(problem))
        if as_json:
            self.print_json({"errors": problems})
        sys.exit(UNREADABLE)


def printable(text: str) -> str:
    """A code from a file must not be able to steer the terminal."""
    return "".join(c if c.isprintable() or c == "\n" else repr(c)[1:-1] for c in text)


def read_file(path: Path) -> File:
    with path.open("rb") as stream:
        return File(path.name, stream.read(MAX_FILE_BYTES + 1))


@contextmanager
def naming(path: Path) -> Iterator[None]:
    try:
        yield
    except BadInput as error:
        error.problems = tuple(f"{path}: {problem}" for problem in error.problems)
        raise


def argument(parse: Callable[[str], T]) -> Callable[[str], T]:
    def parsed(text: str) -> T:
        try:
            return parse(text)
        except ValueError as error:
            raise ArgumentTypeError(str(error)) from None

    return parsed


def add_json_flag(parser: CommandParser) -> None:
    parser.add_argument("--json", action="store_true", help="print the result as JSON")
