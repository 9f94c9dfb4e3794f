"""`verify` names each record that was changed, added or deleted behind the triggers."""

import json
from contextlib import suppress
from types import SimpleNamespace
from uuid import uuid4

import pytest
from django.db import DatabaseError, connection
from django.db.models import F

from market import models
from market.formats.receipts import sha256
from market.plumbing import signing
from market.services.operating import upgrading
from tests import kit
from tests.api import test_feeds, test_ireland
from tests.kit import DAY, DAY_AFTER, DAY_BEFORE, offer
from tests.services.tampering import lift_triggers, sql

SEAL = "query ($day: Date!) { dispatchDay(day: $day) { seal { digest previousDigest file { content } } } }"
RECEIPT = "query ($id: ID!) { submission(id: $id) { receipt { content } } }"
Submissions, Entries, Ledger = (
    model.objects for model in (models.Submission, models.BookEntry, models.LedgerEntry)
)


@pytest.fixture
def record(trader, rival, operator):
    """Three sealed days and an open one."""

    def sent(*arguments, **options):
        return Submissions.get(uid=trader.submit(*arguments, **options)["id"])

    sent(offer(day=DAY_BEFORE))
    replaced, rejected, counting = sent(offer()), sent(offer(up="2 1")), sent(offer())
    trader.submit_file(f"entity,day,period,direction,level_mw,price\nWIND,{DAY},1,up,5,77")
    trader.ask(test_feeds.APPLY, e="LOAD", why="Because", d=test_feeds.EVIDENCE)
    test_ireland.trade_the_example(trader, rival, operator)
    kit.set_time("2026-06-10T17:00+03:00")
    operator.ask(test_feeds.RUN, day=DAY, kind="ISP1")
    late, unsealed, _ = sent(offer()), *(sent(offer(day="2026-06-13")) for _ in range(2))
    assert kit.run("verify").out == "Books: 3. Submissions: 12. Faults: 0.\n"
    lift_triggers()
    return SimpleNamespace(
        replaced=replaced,
        rejected=rejected,
        counting=counting,
        late=late,
        unsealed=unsealed,
        irish=Submissions.get(kind="SIMPLE"),
        upload=models.Document.objects.get(approval=None),
        evidence=models.Document.objects.exclude(approval=None).get(),
        entry=Entries.get(book=DAY, entity="GAS"),
        breach=Entries.get(book=DAY, entity="RIVAL"),
        run=models.SchedulingRun.objects.get(),
    )


def faults(*arguments):
    ran = kit.run("verify", *arguments)
    assert ran.status == 1, ran
    return "\n".join(ran.out.splitlines()[:-1])


def rows(row):
    return type(row).objects.filter(pk=row.pk)


def remove_book(day):
    for model in (models.SchedulingRun, models.BookEntry, models.SealedEntity, models.BookTerms):
        model.objects.filter(book=day).delete()
    models.Book.objects.filter(day=day).delete()


@pytest.mark.parametrize("with_its_entry", [False, True])
@pytest.mark.parametrize("name", ["replaced", "rejected", "late", "unsealed", "irish", "run"])
def test_a_deleted_record_is_named(record, name, with_its_entry):
    row = getattr(record, name)
    rows(row).delete()
    if with_its_entry:
        Ledger.filter(record__endswith=str(row.uid)).delete()
    assert f"{row.uid}: It is missing" in faults()


@pytest.mark.parametrize("with_its_entry", [False, True])
def test_a_deleted_book_is_named(record, with_its_entry):
    remove_book(DAY)
    if with_its_entry:
        Ledger.filter(day=DAY).delete()
    assert f"Book of {DAY}: It is missing" in faults()


@pytest.mark.parametrize(
    ("name", "change"),
    [
        ("counting", {"user": F("user") + 1}),
        ("counting", {"user": None}),
        ("counting", {"entity": "RIVAL"}),
        ("counting", {"coverage_json": "[]"}),
        ("counting", {"proposal_json": "{}"}),
        ("counting", {"warnings_json": "not JSON"}),
        ("counting", {"receipt_json": "not JSON"}),
        ("counting", {"idempotency_digest": "0" * 64}),
        ("rejected", {"grounds_json": '[{"code":"PRICE_ORDER","article":"","message":"Other"}]'}),
        ("rejected", {"grounds_json": "not JSON"}),
        ("upload", {"content": b"Other"}),
        ("upload", {"participant": "BETA"}),
        ("evidence", {"content": b"Other", "size": 5, "digest": sha256(b"Other")}),
        ("entry", {"curves_json": "[]"}),
        ("entry", {"coverage_json": "[]"}),
        ("entry", {"adjustments_json": "[ ]"}),
        ("entry", {"submission": F("submission") - 2}),
        ("entry", {"priced_by": "BETA"}),
        ("breach", {"is_breach": False}),
        ("run", {"from_period": 2}),
    ],
)
def test_a_changed_record_is_named(record, name, change):
    row = getattr(record, name)
    rows(row).update(**change)
    assert str(row.uid) in faults()


@pytest.mark.parametrize(
    ("model", "change", "name"),
    [
        (models.Book, {"sealed_at": kit.instant("2027-01-01T00:00Z")}, f"Book of {DAY}"),
        (models.BookTerms, {"terms_json": "{}"}, f"Book of {DAY}, its terms"),
        (models.SealedEntity, {"owner": "BETA"}, f"Book of {DAY}, entity GAS"),
        (models.PricedPeriod, {"niv": 7}, f"Trading Day {DAY}, version 1, period"),
        (models.UnitOutcome, {"non_energy_json": "[]"}, "version 1, unit GU_1"),
        (models.LedgerEntry, {"manifest_json": "{}"}, f"Book of {DAY}"),
        (models.LedgerEntry, {"digest": "0" * 64}, f"Book of {DAY}"),
        (models.LedgerEntry, {"signed_json": "not JSON"}, f"Book of {DAY}"),
    ],
)
def test_so_is_a_changed_part_of_one(record, model, change, name):
    model.objects.update(**change)
    assert name in faults()


def test_a_sender_cannot_be_changed_by_renaming_the_user(record):
    models.User.objects.filter(username="trader").update(username="another")
    assert f"{record.counting.uid}: It differs from its receipt" in faults()


def test_a_sealed_offer_that_was_deleted_or_added_is_named(record):
    gone = record.breach.uid
    rows(record.breach).delete()
    record.entry.pk, record.entry.uid, record.entry.entity = None, "0" * 32, "LATE"
    record.entry.save()
    found = faults()
    assert f"{gone} (RIVAL ENERGY): It is missing" in found
    assert "(LATE ENERGY): It was added" in found


def test_a_record_cannot_shed_its_entry_to_pass_as_an_older_one(record):
    Ledger.all().delete()
    assert kit.run("init").status == 0
    assert f"{record.counting.uid}: It was added" in faults()


def held(api, day, path):
    path.write_bytes(kit.downloaded(api.ask(SEAL, day=day)["seal"]["file"]))
    return path


def test_every_participant_gets_the_same_signed_digest_which_follows_the_day_before(
    record, trader, rival, tmp_path
):
    seals = [
        trader.ask(SEAL, day=day)["seal"] for day in (DAY_BEFORE, DAY, DAY_AFTER, "2026-06-13")
    ]
    assert [seal and seal["previousDigest"] for seal in seals] == [
        *(None, seals[0]["digest"], seals[1]["digest"], None)
    ]
    assert rival.ask(SEAL, day=DAY)["seal"] == seals[1]
    (tmp_path / "keys.pem").write_text(signing.public_keys())
    ran = kit.run(
        "verify_receipt", held(rival, DAY, tmp_path / "a"), "--key", tmp_path / "keys.pem"
    )
    assert (ran.status, seals[1]["digest"] in ran.out) == (0, True)
    assert models.Book.objects.get(day=DAY).digest not in ran.out


def test_an_operator_who_rewrites_and_signs_everything_is_found_out_by_a_participants_copy(
    record, trader, tmp_path
):
    digest, receipt = held(trader, DAY_AFTER, tmp_path / "digest.json"), tmp_path / "receipt.json"
    receipt.write_bytes(kit.downloaded(trader.ask(RECEIPT, id=str(record.replaced.uid))["receipt"]))
    assert kit.run("verify", "--against", digest, receipt).status == 0
    rows(record.replaced).delete()
    for model in (models.LedgerEntry, models.SealedEntity, models.BookTerms):
        model.objects.all().delete()
    upgrading.adopt_records()
    assert kit.run("verify").status == 0
    assert trader.ask(SEAL, day=DAY_AFTER)["seal"]["digest"] not in digest.read_text()
    assert faults("--against", digest, receipt).splitlines() == [
        f"{digest}: Book of {DAY_AFTER} is not the one that was signed for.",
        f"{receipt}: Submission {record.replaced.uid} is missing.",
        f"Records that were signed only at an upgrade: {Ledger.count()}.",
    ]


def test_a_forged_copy_accuses_nobody(record, trader, tmp_path):
    path = held(trader, DAY, tmp_path / "digest.json")
    forged = json.loads(path.read_text())
    forged["statement"]["digest"] = "0" * 64
    path.write_text(json.dumps(forged))
    assert "The signature does not match" in faults("--against", path)


def test_a_key_that_was_slipped_into_the_database_is_not_among_those_kept(record, trader, tmp_path):
    (tmp_path / "keys.pem").write_text(signing.public_keys())
    assert kit.run("verify", "--key", tmp_path / "keys.pem").status == 0
    kit.run("rotate_key")
    forged = trader.submit(offer(day="2026-06-13"))
    assert f"{forged['id']}: It was signed with none" in faults("--key", tmp_path / "keys.pem")


def test_init_does_not_sign_a_record_that_only_claims_to_be_of_format_1(record):
    rows(record.replaced).delete()
    for model in (models.LedgerEntry, models.SealedEntity, models.BookTerms):
        model.objects.all().delete()
    models.Installation.objects.update(record_format=1)
    ran = kit.run("init")
    assert (ran.status, Ledger.count()) == (2, 0)
    assert "holds records of a later format" in ran.err


@pytest.mark.parametrize(
    ("name", "change"),
    [
        ("unsealed", "day = '20260613'"),
        ("unsealed", "received_at = replace(received_at, ' ', 'T')"),
        ("unsealed", "received_at = '2026-13-45 10:00:00'"),
        ("unsealed", "entity = cast(entity as blob)"),
        ("unsealed", "uid = 'zzz'"),
        ("entry", "is_breach = 2"),
    ],
)
def test_a_value_that_is_only_spelled_differently_is_named(record, name, change):
    """SQLite keeps whatever it is given, and its queries compare the spelling."""
    row = getattr(record, name)
    statement = f"UPDATE {row._meta.db_table} SET {change} WHERE id = {row.pk}"
    if connection.vendor == "sqlite":
        sql(statement)
        assert f"row {row.pk}: Its {change.split()[0]} was changed" in faults()
        return
    with suppress(DatabaseError):
        sql(statement)
    assert rows(row).values().get() == {
        f.attname: getattr(row, f.attname) for f in row._meta.fields
    }


def test_a_sealed_offer_for_a_day_with_no_book_is_named(record):
    if connection.vendor == "postgresql":
        sql("SET LOCAL session_replication_role = replica")
    added = Entries.get(pk=record.breach.pk)
    added.pk, added.uid, added.book_id = None, uuid4(), "2026-01-05"
    added.save()
    assert f"row {added.pk}: It was added" in faults()
    added.delete()
