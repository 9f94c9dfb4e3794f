"""Every change of what Greek offers are judged against adds a stamp, whoever makes it."""

from collections.abc import Iterator
from typing import Any

from django.db import migrations

TABLES = [
    *("calendarparameters", "deadlineextension", "pricelimit", "pricerestriction"),
    *("entity", "mode", "characteristics", "ownership", "approval"),
]


def sqlite() -> Iterator[str]:
    stamp = "INSERT INTO market_registrystamp (stamp) VALUES (hex(randomblob(16)))"
    yield stamp
    for table in TABLES:
        for change in ("insert", "update", "delete"):
            name = f"market_{table}_stamp_{change}"
            yield f"CREATE TRIGGER {name} AFTER {change} ON market_{table} BEGIN {stamp}; END"


def postgresql() -> Iterator[str]:
    stamp = "INSERT INTO market_registrystamp (stamp) VALUES (translate(gen_random_uuid()::text, '-', ''))"
    yield stamp
    # Under a lock, so that the last stamp is also the last to be committed.
    yield (
        "CREATE FUNCTION stamp_the_registry() RETURNS trigger LANGUAGE plpgsql SET search_path FROM CURRENT AS "
        f"$$ BEGIN PERFORM pg_advisory_xact_lock(-5); {stamp}; RETURN NULL; END $$"
    )
    for table in TABLES:
        yield (
            f"CREATE TRIGGER stamp AFTER INSERT OR UPDATE OR DELETE OR TRUNCATE ON market_{table} "
            "EXECUTE FUNCTION stamp_the_registry()"
        )


def add_triggers(apps: Any, editor: Any) -> None:
    for statement in sqlite() if editor.connection.vendor == "sqlite" else postgresql():
        editor.execute(statement)


class Migration(migrations.Migration):
    dependencies = [("market", "0012_events_and_stamps")]
    operations = [migrations.RunPython(add_triggers)]
