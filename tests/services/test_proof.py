"""Permanent records, digests and receipts."""

import json

import pytest
from django.core.management import call_command
from django.db import IntegrityError, connection, transaction

from market import models
from tests import kit


@pytest.fixture
def sealed(trader):
    sent = trader.submit(kit.offer())
    kit.set_time(kit.DEADLINE)
    kit.run("close_gates")
    return sent


def sql(statement):
    with transaction.atomic(), connection.cursor() as cursor:
        if connection.vendor == "postgresql":
            cursor.execute("SET CONSTRAINTS ALL IMMEDIATE")
        cursor.execute(statement)


@pytest.mark.parametrize(
    ("table", "column"), [("submission", "mode"), ("book", "digest"), ("bookentry", "curves_json")]
)
def test_the_database_refuses_to_change_or_delete_a_record(sealed, table, column):
    wholesale = (
        "TRUNCATE {0} CASCADE"
        if connection.vendor == "postgresql"
        else "REPLACE INTO {0} SELECT * FROM {0}"
    )
    for statement in (f"UPDATE {{0}} SET {column} = ''", "DELETE FROM {0}", wholesale):
        with pytest.raises(IntegrityError, match="permanent"):
            sql(statement.format(f"market_{table}"))


def test_a_sealed_book_takes_no_further_entry(sealed):
    entry = models.BookEntry.objects.first()
    entry.pk, entry.uid, entry.entity = None, "0" * 32, "LATE"
    with pytest.raises(IntegrityError, match="permanent"), transaction.atomic():
        entry.save()


@pytest.mark.parametrize(
    ("table", "change", "fault"),
    [
        (
            "market_bookentry",
            "curves_json = replace(curves_json, '150', '151')",
            "does not match its digest",
        ),
        (
            "market_submission",
            "proposal_json = replace(proposal_json, '150', '151')",
            "not the one that was signed for",
        ),
        ("market_submission", "entity = 'RIVAL'", "differs from its receipt"),
    ],
)
def test_verify_notices_tampering_behind_the_triggers(sealed, table, change, fault):
    assert kit.run("verify").status == 0
    sql(
        f"DROP TRIGGER no_change ON {table}"
        if connection.vendor == "postgresql"
        else f"DROP TRIGGER {table}_no_update"
    )
    sql(f"UPDATE {table} SET {change}")
    ran = kit.run("verify")
    assert (ran.status, fault in ran.out) == (1, True)


def test_a_receipt_verifies_with_the_public_key_alone_and_after_the_key_changes(trader, tmp_path):
    def verify(receipt, keys):
        (tmp_path / "receipt.json").write_text(json.dumps(receipt))
        (tmp_path / "keys.pem").write_bytes(keys)
        return kit.run(
            "verify_receipt", tmp_path / "receipt.json", "--key", tmp_path / "keys.pem"
        ).status

    def receipt_for(sent):
        query = "query ($id: ID!) { submission(id: $id) { receipt { content } } }"
        return json.loads(
            kit.downloaded(trader.ask(query, id=trader.submit(sent)["id"])["receipt"])
        )

    old, old_keys = receipt_for(kit.offer(up="2 1")), trader.client.get("/receipt-keys.pem").content
    assert {
        "sender": "trader",
        "participant": "ALPHA",
        "status": "REJECTED",
        "grounds": ["PRICE_ORDER"],
    }.items() <= old["statement"].items()
    kit.run("rotate_key")
    new, keys = receipt_for(kit.offer()), trader.client.get("/receipt-keys.pem").content
    assert [verify(old, keys), verify(new, keys), verify(new, old_keys)] == [0, 0, 1]
    assert verify(old | {"statement": old["statement"] | {"status": "VALIDATED"}}, keys) == 1
    assert verify(old | {"sent": new["sent"]}, keys) == 1
    assert [verify([], keys), verify(old, b"no key")] == [2, 2]


def test_the_migrations_match_the_models(db):
    assert call_command("makemigrations", "market", "--check", "--dry-run") is None
