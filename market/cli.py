"""The `offerbook` command: Django's command runner, with the right settings for each command."""

import argparse
import os
import sys
from importlib import import_module
from importlib.metadata import version
from pathlib import Path

import django
from django.core.management import execute_from_command_line, find_commands, load_command_class

from market.errors import Refusal
from market.home import home_folder

OFFLINE_COMMANDS = {"check_offers", "price_ranked_set", "verify_receipt", "print_schema", "help"}
DEFAULT_PORT = 8000


def main() -> None:
    arguments = sys.argv[1:] if sys.argv[1:] not in ([], ["-h"], ["--help"]) else ["help"]
    if arguments == ["--version"]:
        print(version("offerbook"))
        return
    if arguments[0] == "demo":
        _set_demo_apart(arguments[1:])
    offline = arguments[0] in OFFLINE_COMMANDS
    settings = "market.settings.offline" if offline else "market.settings.stored"
    os.environ["DJANGO_SETTINGS_MODULE"] = settings
    # The database and exported offers are nobody else's business on this machine.
    os.umask(0o077)
    try:
        import_module(settings)
    except (Refusal, OSError) as error:
        print(f"offerbook: {error}", file=sys.stderr)
        sys.exit(2)
    if arguments == ["help"]:
        _list_commands()
    else:
        execute_from_command_line(["offerbook", *arguments])


def _set_demo_apart(arguments: list[str]) -> None:
    parser = argparse.ArgumentParser("offerbook demo", add_help=False)
    parser.add_argument("--port", type=int, default=DEFAULT_PORT)
    folder = home_folder() / f"demo-{parser.parse_known_args(arguments)[0].port}"
    for name in list(os.environ):
        if name == "DATABASE_URL" or name.startswith("OFFERBOOK_"):
            del os.environ[name]
    os.environ["OFFERBOOK_HOME"] = str(folder)


def _list_commands() -> None:
    django.setup()
    print("usage: offerbook COMMAND [--help]\n")
    for name in sorted(find_commands(str(Path(__file__).parent / "management"))):
        print(f"  {name:<23}{load_command_class('market', name).help}")
