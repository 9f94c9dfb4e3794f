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
from market.plumbing import sessions

# What ties a dump to the roles and the disks of the machine that it came from.
_LOCAL = [
    f"--no-{part}"
    for part in (
        *("owner", "privileges", "comments", "tablespaces"),
        *("security-labels", "publications", "subscriptions"),
    )
]
_ENTRY = re.compile(r"[0-9; ]+(?P<kind>[A-Z ]+) \S+ (?P<name>\S+).* (?P<owner>\S+)")
_OF_A_TABLE = re.compile(
    r"TABLE( DATA)?|SEQUENCE( SET| OWNED BY)?|(FK )?CONSTRAINT|DEFAULT|TRIGGER"
)
# What an index or a constraint takes from a schema, and what a trigger calls.
_NEEDS = re.compile(r"(?: USING .*?|REFERENCES |EXECUTE FUNCTION )\w+\.(\w+)")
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


def scripts_of(dumped: Path) -> list[Path]:
    """The SQL that makes the market again, and nothing that others added to its database."""
    listed = _run("pg_restore", "--list", str(dumped)).splitlines()
    entries = [found for line in listed if (found := _ENTRY.fullmatch(line))]
    owner = next((e["owner"] for e in entries if e["name"] == "market_installation"), None)
    if owner is None:
        raise BadInput("The backup holds no market.")
    is_ours = re.compile(_our_names()).match
    kept = [
        entry
        for entry in entries
        if entry["kind"] == "INDEX"
        or (entry["kind"] == "FUNCTION" and entry["owner"] == owner)
        or (_OF_A_TABLE.fullmatch(entry["kind"]) and is_ours(entry["name"]))
    ]
    contents, tables, rest = (dumped.with_suffix(end) for end in (".list", ".tables", ".rest"))
    contents.write_text("\n".join(entry[0] for entry in kept))
    chosen = *_LOCAL, f"--use-list={contents}", str(dumped)
    first = "--section=pre-data", "--section=data", "--clean", "--if-exists"
    _run("pg_restore", *first, f"--file={tables}", *chosen)
    present = {entry["name"].partition("(")[0] for entry in kept}
    statements = _run("pg_restore", "--section=post-data", "--file=-", *chosen).split(";\n")
    rest.write_text(";\n".join(s for s in statements if _can_stand_alone(s, present)))
    return [tables, rest]


def _can_stand_alone(statement: str, present: set[str]) -> bool:
    needed = {*_NEEDS.findall(statement), *re.findall(r" ON \w+\.(\w+)", statement)}
    is_plain_index = (
        not re.search("CREATE (UNIQUE )?INDEX ", statement) or " USING btree " in statement
    )
    return needed <= present and is_plain_index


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


def load(scripts: list[Path]) -> None:
    """In one transaction, in place of what is there."""
    _run(
        *("psql", _database(), "--no-psqlrc", "--single-transaction", "--set=ON_ERROR_STOP=1"),
        f"--command={_clearing()}",
        *(f"--file={script}" for script in scripts),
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
