"""Permanent records, digests and receipts."""

import json

import pytest
from django.core.management import call_command
from django.db import IntegrityError, connection, transaction

from market import models
from market.formats.receipts import sha256
from tests import kit
from tests.services.tampering import sql


@pytest.fixture
def sealed(trader):
    sent = trader.submit(kit.offer())
    kit.set_time(kit.DEADLINE)
    kit.run("close_gates")
    return sent


@pytest.mark.parametrize(
    ("table", "column"),
    [
        *(("submission", "mode"), ("book", "digest"), ("bookentry", "curves_json")),
        *(("bookterms", "terms_json"), ("sealedentity", "name"), ("formerterms", "terms_json")),
        ("ledgerentry", "digest"),
    ],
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


def test_a_receipt_without_its_offer_confirms_no_guess(trader):
    query = "query ($id: ID!) { submission(id: $id) { digest receipt { content } } }"
    table = f"entity,day,period,direction,level_mw,price\nWIND,{kit.DAY},1,up,5,77"
    found = [trader.ask(query, id=trader.submit_file(table)[0]["id"]) for _ in range(2)]
    one, other = (json.loads(kit.downloaded(row["receipt"])) for row in found)
    assert found[0]["digest"] == one["statement"]["digest"] == sha256(one["sent"])
    assert one["statement"]["digest"] != other["statement"]["digest"]
    sent = json.loads(one.pop("sent"))
    salt = sent.pop("salt")
    guesses = [sha256(json.dumps(sent, separators=(",", ":"))), sha256(table), salt]
    assert (len(salt), [guess for guess in guesses if guess in json.dumps(one)]) == (32, [])


def test_the_migrations_match_the_models(db):
    assert call_command("makemigrations", "market", "--check", "--dry-run") is None
