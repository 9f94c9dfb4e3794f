"""Compare what clients were told with the tables, read with SQL and none of the product's code."""

import json
import sqlite3
from collections import Counter
from collections.abc import Iterator, Sequence
from contextlib import closing
from datetime import timedelta
from typing import Any
from uuid import UUID

import psycopg

from benchmarks.drill.clients import Told
from benchmarks.site import Site

SLACK_SECONDS = 0.25


def rows(site: Site, statement: str) -> list[Any]:
    connection: Any = (
        psycopg.connect(site.database_url)
        if site.database_url
        else sqlite3.connect(site.home / "offerbook.sqlite3", 60)
    )
    with closing(connection):
        return list(connection.execute(statement))


def wrong_stamps(told: Sequence[Told], offsets: Sequence[timedelta]) -> Iterator[str]:
    """Whatever a server's own clock says, a stamp lies between the sending and the answer."""
    for one in told:
        stamps = ((one.received_at - offset).timestamp() for offset in offsets)
        if not any(one.sent - SLACK_SECONDS < at < one.answered + SLACK_SECONDS for at in stamps):
            yield f"Stamped by a wrong clock: {one}"


def faults(site: Site, told: Sequence[Told], units: int) -> Iterator[str]:
    stored = rows(
        site,
        "SELECT uid, id, status, day, entity, received_at, proposal_json FROM market_submission "
        "WHERE channel = 'API' ORDER BY received_at, id",
    )
    found = Counter(
        (str(UUID(str(r[0]))), r[2], json.loads(r[6])["curves"][0]["prices"][0]) for r in stored
    )
    answers = Counter((one.id, one.status, one.price) for one in told)
    yield from (f"Lost: {answer}" for answer in answers - found)
    yield from (f"Doubled, or never answered: {row}" for row in found - answers)

    deadlines = dict(rows(site, "SELECT day, gate_closed_at FROM market_book"))
    entries = rows(site, "SELECT book_id, entity, submission_id FROM market_bookentry")
    sealed = {(day, entity): submission for day, entity, submission in entries}
    if Counter(day for day, *_ in entries) != dict.fromkeys(deadlines, units):
        yield "Half written: a book lacks entries, or entries lack their book."
    latest = {}
    for _, key, status, day, entity, received_at, sent in stored:
        if "process" in json.loads(sent):
            continue
        if day in deadlines and (status == "VALIDATED") != (received_at < deadlines[day]):
            yield f"Wrong side of the deadline: submission {key}"
        if status == "VALIDATED" and day in deadlines:
            latest[day, entity] = key
    yield from (
        f"Acknowledged and absent: {at}" for at, key in latest.items() if sealed.get(at) != key
    )

    notified = dict(rows(site, "SELECT topic, COUNT(*) FROM market_notification GROUP BY topic"))
    due = {
        "REJECTION": sum(row[2] == "REJECTED" for row in stored),
        "AUTOMATIC_OFFER": sum(submission is None for submission in sealed.values()),
    }
    yield from (
        f"Half written: notifications of {t}" for t, n in due.items() if notified.get(t, 0) != n
    )
    if (verified := site.attempt("verify")).returncode:
        yield verified.stdout + verified.stderr
