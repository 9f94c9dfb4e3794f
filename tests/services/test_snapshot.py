"""The registry that a process remembers is never stale, however its tables are changed."""

import re

from django.db import connection, transaction
from django.test.utils import CaptureQueriesContext

from market import models
from market.models import sql
from market.services.greece.snapshot import Snapshot
from tests import kit
from tests.kit import codes, offer


def stamp():
    return sql.rows("SELECT stamp FROM market_registrystamp ORDER BY id DESC LIMIT 1")


def test_every_table_that_it_reads_stamps_every_change(market):
    kit.run("extend_deadline", kit.DAY, "2026-06-09T18:00+03:00", "--reason", "An outage")
    models.PriceRestriction.objects.create(in_force_from=kit.instant(kit.OPEN), maximum=900)
    models.Approval.objects.create(
        entity_id="LOAD", participant_id="ALPHA", status="APPROVED", valid_from=kit.DAY
    )
    with CaptureQueriesContext(connection) as captured:
        Snapshot().parameters(), Snapshot().entities(["LOAD"])
    tables = {
        name for query in captured for name in re.findall(r'(?:FROM|JOIN) "(\w+)"', query["sql"])
    }
    assert len(tables) == 9
    for table in tables:
        column = "code" if table == "market_entity" else "id"
        changes = [
            f"CREATE TEMPORARY TABLE kept AS SELECT * FROM {table}",
            f"UPDATE {table} SET {column} = {column}",
            f"DELETE FROM {table}",
            f"INSERT INTO {table} SELECT * FROM kept",
            "DROP TABLE kept",
        ]
        stamps = set()
        with connection.cursor() as cursor:
            for change in changes:
                cursor.execute(change)
                stamps.update(stamp())
        assert len(stamps) == 4, table


def test_an_edit_decides_at_once_and_one_that_was_rolled_back_does_not(trader):
    assert codes(trader.submit(offer())) == []
    with transaction.atomic():
        models.Characteristics.objects.update(capacity_mw=500)
        assert set(codes(trader.submit(offer()))) == {"TOTAL_NOT_CAPACITY"}
        transaction.set_rollback(True)
    assert codes(trader.submit(offer())) == []


def test_a_submission_makes_seven_reads(trader):
    trader.submit(offer(day=kit.DAY_BEFORE))
    with CaptureQueriesContext(connection) as captured:
        trader.submit(offer(), "a key")
    reads = [query["sql"] for query in captured if re.search(r"\sFROM .?market_", query["sql"])]
    # A key is published at the first commit, and a test makes none.
    assert sum("signingkey" not in read for read in reads) == 7
