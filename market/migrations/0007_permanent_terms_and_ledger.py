"""Make the new records permanent too, and leave those of format 1 for `init` to sign."""

from collections.abc import Iterator
from typing import Any

from django.db import migrations

# Each table, and the sets of columns by which SQLite's REPLACE could overwrite one of its rows.
TABLES = {
    "market_bookterms": [["book_id"]],
    "market_sealedentity": [["id"], ["book_id", "code"]],
    "market_formerterms": [["id"]],
    "market_ledgerentry": [["id"], ["record"]],
}


def sqlite() -> Iterator[str]:
    refuse = "BEGIN SELECT RAISE(ABORT, 'This record is permanent'); END"
    for table, keys in TABLES.items():
        for change in ("update", "delete"):
            yield f"CREATE TRIGGER {table}_no_{change} BEFORE {change} ON {table} {refuse}"
        same = (" AND ".join(f"{column} = NEW.{column}" for column in key) for key in keys)
        taken = " OR ".join(f"EXISTS (SELECT 1 FROM {table} WHERE {key})" for key in same)
        yield f"CREATE TRIGGER {table}_no_replace BEFORE INSERT ON {table} WHEN {taken} {refuse}"


def postgresql() -> Iterator[str]:
    for table in TABLES:
        yield f"CREATE TRIGGER no_change BEFORE UPDATE OR DELETE ON {table} FOR EACH ROW EXECUTE FUNCTION refuse()"
        yield f"CREATE TRIGGER no_truncate BEFORE TRUNCATE ON {table} EXECUTE FUNCTION refuse()"


def protect(apps: Any, editor: Any) -> None:
    for statement in sqlite() if editor.connection.vendor == "sqlite" else postgresql():
        editor.execute(statement)


def mark_format(apps: Any, editor: Any) -> None:
    apps.get_model("market", "Installation").objects.update(record_format=1)


def give_approvals_their_holders(apps: Any, editor: Any) -> None:
    """A market file's approval went under any owner that its record named, even a former one."""
    entered = apps.get_model("market", "Approval").objects.filter(applied_at=None)
    for approval in entered.exclude(valid_from=None):
        owners = approval.entity.ownerships.order_by("valid_from")
        then = owners.filter(valid_from__lte=approval.valid_from).last()
        if then and not owners.filter(
            valid_from__gte=then.valid_from, participant=approval.participant_id
        ):
            approval.participant_id = then.participant_id
            approval.save()


class Migration(migrations.Migration):
    dependencies = [("market", "0006_sealed_terms_and_ledger")]
    operations = [
        migrations.RunPython(protect),
        migrations.RunPython(mark_format),
        migrations.RunPython(give_approvals_their_holders),
    ]
