"""Make the database itself refuse to change or delete a submission, a book or a calculation.

SQLite drops a table's triggers when Django rebuilds it, so a migration that alters one of these
tables must make them again.
"""

from collections.abc import Iterator
from typing import Any

from django.db import migrations

# Each table, and the columns by which SQLite's REPLACE could overwrite one of its rows.
TABLES = {
    "market_submission": ["id", "uid", "idempotency_digest"],
    "market_document": ["id", "uid"],
    "market_book": ["day"],
    "market_bookentry": ["id", "uid"],
    "market_schedulingrun": ["id", "uid"],
    "market_calculation": ["id"],
    "market_pricedperiod": ["id"],
    "market_unitoutcome": ["id"],
}
PERMANENT = "This record is permanent"
SEALED = "EXISTS (SELECT 1 FROM market_book WHERE day = NEW.book_id)"


def sqlite() -> Iterator[str]:
    refuse = f"BEGIN SELECT RAISE(ABORT, '{PERMANENT}'); END"
    for table, keys in TABLES.items():
        for change in ("update", "delete"):
            yield f"CREATE TRIGGER {table}_no_{change} BEFORE {change} ON {table} {refuse}"
        taken = " OR ".join(f"EXISTS (SELECT 1 FROM {table} WHERE {k} = NEW.{k})" for k in keys)
        yield f"CREATE TRIGGER {table}_no_replace BEFORE INSERT ON {table} WHEN {taken} {refuse}"
    yield f"CREATE TRIGGER no_late_entry BEFORE INSERT ON market_bookentry WHEN {SEALED} {refuse}"


def postgresql() -> Iterator[str]:
    refuse = f"RAISE integrity_constraint_violation USING MESSAGE = '{PERMANENT}';"
    for name, body in [
        ("refuse", refuse),
        ("refuse_if_sealed", f"IF {SEALED} THEN {refuse} END IF;"),
    ]:
        yield f"CREATE FUNCTION {name}() RETURNS trigger LANGUAGE plpgsql AS $$ BEGIN {body} RETURN NEW; END $$"
    for table in TABLES:
        yield f"CREATE TRIGGER no_change BEFORE UPDATE OR DELETE ON {table} FOR EACH ROW EXECUTE FUNCTION refuse()"
        yield f"CREATE TRIGGER no_truncate BEFORE TRUNCATE ON {table} EXECUTE FUNCTION refuse()"
    yield "CREATE TRIGGER no_late_entry BEFORE INSERT ON market_bookentry FOR EACH ROW EXECUTE FUNCTION refuse_if_sealed()"


def protect(apps: Any, editor: Any) -> None:
    for statement in sqlite() if editor.connection.vendor == "sqlite" else postgresql():
        editor.execute(statement)


class Migration(migrations.Migration):
    dependencies = [("market", "0002_first_parameters")]
    operations = [migrations.RunPython(protect)]
