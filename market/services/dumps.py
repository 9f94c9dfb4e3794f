"""Dump and load a market on PostgreSQL, with its own client programs."""

import os
import re
import shutil
import subprocess
from pathlib import Path

from django.apps import apps
from django.db import connection
from psycopg import pq
from psycopg.conninfo import make_conninfo

from market.errors import BadInput, Unavailable
from market.services import sessions

# What ties a dump to the roles and the disks of the machine that it came from.
_LOCAL = [
    f"--no-{part}"
    for part in (
        *("owner", "privileges", "comments", "tablespaces"),
        *("security-labels", "publications", "subscriptions"),
    )
]
_LEFT_BEHIND = re.compile(
    r"[0-9; ]+(?:SCHEMA|EXTENSION|EVENT TRIGGER|POLICY|ROW SECURITY|(?:MATERIALIZED )?VIEW) "
)
_RELATIONS = """
    SELECT oid::regclass::text FROM pg_class
    WHERE relnamespace = to_regnamespace(quote_ident(current_schema()))
      AND relkind::text = ANY(%s) AND (relname ~ %s) = %s
"""
_THEIR_FUNCTIONS = """
    SELECT DISTINCT tgfoid::regprocedure::text FROM pg_trigger JOIN pg_proc ON pg_proc.oid = tgfoid
    WHERE NOT tgisinternal AND tgrelid::regclass::text = ANY(%s) AND pg_has_role(proowner, 'USAGE')
      AND prolang = (SELECT oid FROM pg_language WHERE lanname = 'plpgsql')
"""


def dump(target: Path) -> None:
    """Without the tables that others have put beside ours, which we may not even read."""
    [schema] = _column("SELECT quote_ident(current_schema())")
    others = _column(_RELATIONS, list("rpSvmf"), _our_names(), False)
    _run(
        *("pg_dump", _database(), f"--schema={schema}", *(f"--exclude-table={t}" for t in others)),
        *("--format=custom", "--compress=0", f"--file={target}"),
    )


def script_of(dumped: Path) -> Path:
    """The SQL that makes the market again, and nothing that a superuser added to its database."""
    entries = _run("pg_restore", "--list", str(dumped)).splitlines()
    ours = next((line for line in entries if " market_installation " in line), None)
    if ours is None:
        raise BadInput("The backup holds no market.")
    owner = ours.partition(" market_installation ")[2]
    kept = (e for e in entries if e.endswith(f" {owner}") and not _LEFT_BEHIND.match(e))
    contents, script = dumped.with_suffix(".list"), dumped.with_suffix(".sql")
    contents.write_text("\n".join(kept))
    _run(
        *("pg_restore", "--clean", "--if-exists", *_LOCAL),
        *(f"--use-list={contents}", f"--file={script}", str(dumped)),
    )
    return script


def _clearing() -> str:
    """The SQL that drops all our tables, those of a later release included."""
    tables = _column(_RELATIONS, ["r"], _our_names(), True)
    statements = [
        *(f"SET {name} = '{value}'" for name, value in sessions.SETTINGS.items()),
        "SET client_min_messages = error",
        *[f"DROP TABLE {', '.join(tables)} CASCADE"] * bool(tables),
        *(f"DROP FUNCTION {function} CASCADE" for function in _column(_THEIR_FUNCTIONS, tables)),
    ]
    return "; ".join(statements)


def load(script: Path) -> None:
    """In one transaction, in place of what is there."""
    _run(
        *("psql", _database(), "--no-psqlrc", "--single-transaction", "--set=ON_ERROR_STOP=1"),
        *(f"--command={_clearing()}", f"--file={script}"),
    )


def _our_names() -> str:
    prefixes = {"django", *(app.label for app in apps.get_app_configs())}
    return f"^({'|'.join(sorted(prefixes))})_"


def _column(query: str, *arguments: str | bool | list[str]) -> list[str]:
    with connection.cursor() as cursor:
        cursor.execute(query, arguments)
        return [value for (value,) in cursor.fetchall()]


def _database() -> str:
    """All that libpq knows of our own connection, but for the secrets, which `ps` would show."""
    shown = {option.keyword.decode() for option in pq.Conninfo.get_defaults()}
    shown -= {"password", "sslpassword"}
    given = {k: v for k, v in connection.get_connection_params().items() if k in shown}
    return f"--dbname={make_conninfo(**given | {'application_name': sessions.own_name()})}"


def _run(program: str, *arguments: str) -> str:
    if shutil.which(program) is None:
        raise Unavailable(f"{program} was not found. Install PostgreSQL's client programs.")
    password = connection.get_connection_params().get("password")
    done = subprocess.run(
        [program, "--no-password", *arguments],
        env=os.environ | ({"PGPASSWORD": password} if password else {}),
        capture_output=True,
        text=True,
    )
    if done.returncode:
        raise Unavailable(f"{program} failed, and changed nothing: {done.stderr.strip()}")
    return done.stdout
