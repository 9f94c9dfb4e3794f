"""Servers that freeze, a database that goes away, and a seal that takes long."""

import http.client
import json
import os
import resource
import signal
import socket
import subprocess
import time
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack, contextmanager
from dataclasses import replace

import psycopg
import pytest

from benchmarks import proxies, workload
from benchmarks.drill.audit import rows
from benchmarks.drill.waiting import wait_for
from benchmarks.postgres import Postgres, free_port
from benchmarks.site import Client, Site, request_body
from benchmarks.workload import DAY, DEADLINE, OPEN, SUBMIT, flat_day, unit
from tests.journeys.test_server import EFFECTIVE, books, submit

pytestmark = pytest.mark.long

NEXT_DAY = "2026-06-11"
HOLD_THE_LOCK = """
import time
from market.plumbing import locks
from market.plumbing import sessions
with sessions.pulse(), locks.market_alone():
    print("held", flush=True)
    time.sleep(14)
"""


@pytest.fixture
def on_postgresql(postgres, tmp_path):
    site = Site(tmp_path / "home", postgres.new_database())
    return site.open_market(workload.market(2), OPEN)


def answer_to(port, token, day=DAY, key=None, price="50"):
    """Its status, or its error's code."""
    with Client(port, token, timeout=60) as client:
        body = request_body(SUBMIT, input=flat_day(unit(0), price, day), key=key)
        answer = json.loads(client.request("POST", "/graphql", body)[1])
    if "errors" in answer:
        return answer["errors"][0]["extensions"]["code"]
    return answer["data"]["submitEnergyOffer"]["status"]


@contextmanager
def stalled_at(site, table):
    """Gives a wait for somebody to be held up, with all their locks, as they write to the table."""
    waiting = f"SELECT 1 FROM pg_locks WHERE NOT granted AND relation = '{table}'::regclass"
    with psycopg.connect(site.database_url) as connection:
        connection.execute(f"LOCK TABLE {table} IN EXCLUSIVE MODE")
        yield lambda: wait_for(lambda: rows(site, waiting), "a writer to be held up")


@pytest.mark.parametrize("through_pgbouncer", [False, True])
def test_a_server_frozen_inside_a_submission_stops_nobody(
    on_postgresql, postgres, through_pgbouncer
):
    site, token = on_postgresql, on_postgresql.token("P0")
    with ExitStack() as stack:
        served = site
        if through_pgbouncer:
            if not proxies.program("pgbouncer"):
                pytest.skip("Install pgbouncer.")
            port = stack.enter_context(proxies.pgbouncer(postgres))
            url = site.database_url.replace(str(postgres.port), str(port), 1)
            served = replace(site, database_url=url)
        frozen, other = (stack.enter_context(served.serve("--workers", 1)) for _ in range(2))
        pool = stack.enter_context(ThreadPoolExecutor())
        stack.callback(frozen.signal, signal.SIGCONT)
        kept = submit(other.port, token, 0)
        with stalled_at(site, "market_ledgerentry") as until_held_up:
            inside = pool.submit(answer_to, frozen.port, token)
            until_held_up()
            frozen.signal(signal.SIGSTOP)
        unread = pool.submit(answer_to, frozen.port, token, NEXT_DAY, price="60")
        assert answer_to(other.port, token, NEXT_DAY) == "VALIDATED"
        served.run("set_clock", DEADLINE)
        wait_for(lambda: books(site), "the seal")

        frozen.signal(signal.SIGCONT)
        assert (inside.result(), unread.result()) == ("UNAVAILABLE", "UNAVAILABLE")
        with Client(frozen.port, token) as client:
            sealed = client.ask(EFFECTIVE, e=unit(0))["effectiveOffer"]
    assert sealed == {"sealed": True, "submission": {"id": kept["id"]}}
    assert site.run("verify").endswith("Submissions: 2. Faults: 0.")


def test_a_long_seal_holds_up_no_other_day_and_a_frozen_one_is_taken_over(on_postgresql):
    site, token = on_postgresql, on_postgresql.token("P0")

    def read():
        with Client(sealer.port, token) as client:
            return client.ask(EFFECTIVE, e=unit(0))

    with site.serve("--workers", 1) as sealer, ThreadPoolExecutor(20) as pool, ExitStack() as stack:
        submit(sealer.port, token, 0)
        with stalled_at(site, "market_bookentry") as until_held_up:
            site.run("set_clock", DEADLINE)
            until_held_up()
            readers = [pool.submit(read) for _ in range(8)]
            edit = pool.submit(
                site.run, "extend_deadline", NEXT_DAY, f"{DAY}T18:00+03:00", "--reason", "Why not"
            )
            queued = "SELECT 1 FROM pg_locks WHERE NOT granted AND locktype = 'advisory'"
            wait_for(lambda: len(rows(site, queued)) >= 4, "readers and the edit to wait")
            assert set(pool.map(answer_to, [sealer.port] * 6, [token] * 6)) == {"REJECTED"}
            assert answer_to(sealer.port, token, NEXT_DAY) == "VALIDATED"
            with Client(sealer.port, timeout=10) as client:
                assert client.request("GET", "/healthz")[0] == 200
            assert not any(future.done() for future in (*readers, edit))
            stack.callback(sealer.signal, signal.SIGCONT)
            sealer.signal(signal.SIGSTOP)
        with site.serve("--workers", 1):
            wait_for(lambda: books(site), "the other server's seal")
        edit.result()
    assert site.run("verify").endswith("Books: 1. Submissions: 8. Faults: 0.")


def test_a_command_keeps_its_lock_while_it_lives_and_no_longer(on_postgresql):
    site, token = on_postgresql, on_postgresql.token("P0")
    command = [*site.program, "shell", "--verbosity=0", "--command", HOLD_THE_LOCK]
    with site.serve("--workers", 1) as server:
        for freezes in (False, True):
            with subprocess.Popen(command, env=site.environment, stdout=subprocess.PIPE) as holder:
                holder.stdout.readline()
                holder.send_signal(signal.SIGSTOP if freezes else signal.SIGCONT)
                try:
                    assert answer_to(server.port, token) == "VALIDATED"
                finally:
                    holder.send_signal(signal.SIGCONT)
            assert holder.returncode == freezes


def test_a_database_that_was_frozen_takes_nobody_for_dead(tmp_path):
    with Postgres() as postgres:
        site = Site(tmp_path / "home", postgres.new_database()).open_market(
            workload.market(1), OPEN
        )
        command = [
            *site.program,
            "shell",
            "--verbosity=0",
            "--command",
            HOLD_THE_LOCK.replace("14", "18"),
        ]
        with (
            site.serve(),
            subprocess.Popen(command, env=site.environment, stdout=subprocess.PIPE) as holder,
        ):
            holder.stdout.readline()
            time.sleep(2)
            # The holder's sessions are the newest, and wake last.
            sessions = rows(
                site,
                "SELECT pid FROM pg_stat_activity WHERE application_name LIKE 'offerbook%' ORDER BY backend_start",
            )
            for number, pause in ((signal.SIGSTOP, 11), (signal.SIGCONT, 0)):
                for (pid,) in sessions:
                    os.kill(pid, number)
                    time.sleep(0.03)
                time.sleep(pause)
            assert holder.wait() == 0


def test_a_frozen_worker_is_replaced(tmp_path):
    site = Site(tmp_path / "home").open_market(workload.market(1), OPEN)
    with site.serve("--workers", 1) as server:
        [frozen] = server.workers()
        os.kill(frozen, signal.SIGSTOP)
        wait_for(lambda: set(server.workers()) - {frozen}, "another worker")
        with Client(server.port) as client:
            wait_for(lambda: is_alive(client), "its answer")
        assert answer_to(server.port, site.token("P0")) == "VALIDATED"


def is_alive(client):
    try:
        return client.request("GET", "/healthz")[0] == 200
    except (OSError, http.client.HTTPException):
        return False


def test_an_offer_rides_out_a_restart_of_the_database(tmp_path):
    with Postgres() as postgres, ThreadPoolExecutor() as pool:
        site = Site(tmp_path / "home", postgres.new_database())
        token = site.open_market(workload.market(1), OPEN).token("P0")
        with site.serve("--workers", 1) as server:
            assert answer_to(server.port, token) == "VALIDATED"
            postgres.crash()
            waiting = pool.submit(answer_to, server.port, token)
            time.sleep(1)
            with Client(server.port) as client:
                assert [client.request("GET", to)[0] for to in ("/healthz", "/readyz")] == [
                    200,
                    503,
                ]
            postgres.start()
            assert waiting.result() == "VALIDATED"


def test_the_databases_own_defaults_change_nothing(on_postgresql):
    site, token = on_postgresql, on_postgresql.token("P0")
    name = site.database_url.rpartition("/")[2]
    with psycopg.connect(site.database_url, autocommit=True) as connection:
        for setting in (
            "default_transaction_isolation = 'repeatable read'",
            "synchronous_commit = off",
            "statement_timeout = '100ms'",
        ):
            connection.execute(f"ALTER DATABASE {name} SET {setting}")
    with site.serve() as server, ThreadPoolExecutor(16) as pool:
        answers = pool.map(lambda _: answer_to(server.port, token, key="same"), range(16))
        assert set(answers) == {"VALIDATED"}
    assert rows(site, "SELECT COUNT(*) FROM market_submission") == [(1,)]
    show = "from django.db import connection as c; print(c.cursor().execute('SHOW synchronous_commit').fetchone())"
    assert site.run("shell", "--verbosity=0", "--command", show) == "('on',)"
    with psycopg.connect(site.database_url, autocommit=True) as connection:
        connection.execute(f"ALTER DATABASE {name} SET track_activities = off")
    assert "track_activities" in site.attempt("serve", "--port", free_port()).stderr


def test_thousands_of_idle_connections_keep_no_offer_waiting(tmp_path):
    resource.setrlimit(resource.RLIMIT_NOFILE, (resource.getrlimit(resource.RLIMIT_NOFILE)[1],) * 2)
    site = Site(tmp_path / "home").open_market(workload.market(1), OPEN)
    token = site.token("P0")
    with site.serve("--workers", 1) as server, ExitStack() as stack:
        for _ in range(2500):
            stack.enter_context(socket.create_connection(("127.0.0.1", server.port)))
        with Client(server.port, token, timeout=15) as client:
            sent = client.ask(SUBMIT, input=flat_day(unit(0), "50"))
        assert sent["submitEnergyOffer"]["status"] == "VALIDATED"
