import asyncio
import json
import re
import socket
import sqlite3
import subprocess
import sys
import time
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack, closing, contextmanager
from datetime import datetime, timedelta
from pathlib import Path
from urllib.parse import quote

import psycopg
import pytest

from benchmarks import workload
from benchmarks.drill.audit import rows
from benchmarks.drill.waiting import wait_for
from benchmarks.site import ROOT, Client, Site, request_body
from benchmarks.workload import DAY, DEADLINE, OPEN, SUBMIT, flat_day, unit

SET_CLOCK = "mutation ($to: DateTime!) { setClock(to: $to) }"
EFFECTIVE = f'query ($e: String!) {{ effectiveOffer(entity: $e, day: "{DAY}") {{ sealed submission {{ id }} }} }}'


def submit(port, token, number, price="50"):
    with Client(port, token) as client:
        return client.ask(SUBMIT, input=flat_day(unit(number), price))["submitEnergyOffer"]


def books(site):
    return [str(day) for (day,) in rows(site, "SELECT day FROM market_book ORDER BY day")]


@contextmanager
def writers_blocked(site):
    if site.database_url:
        with psycopg.connect(site.database_url) as connection:
            connection.execute("SELECT pg_advisory_xact_lock(0)")
            yield
    else:
        with closing(sqlite3.connect(site.home / "offerbook.sqlite3", 60)) as connection:
            connection.execute("BEGIN IMMEDIATE")
            yield


def test_the_server_seals_by_itself_catches_up_and_stops_gracefully(site):
    token = site.open_market(workload.market(1), OPEN).token("P0")
    with site.serve() as server:
        submit(server.port, token, 0, "777.77")
        site.run("set_clock", DEADLINE)
        wait_for(lambda: books(site), "the seal")
    assert (server.process.returncode, rows(site, "SELECT * FROM market_worker")) == (0, [])
    logged = server.log.read_text()
    assert {json.loads(line)["message"] for line in logged.splitlines()[1:]} == {
        "request",
        "sealing",
        "sealed",
    }
    assert "777.77" not in logged and token not in logged

    site.run("set_clock", "2026-06-11T17:00+03:00")
    with site.serve("--pause-sealing") as server, Client(server.port) as client:
        assert (client.request("GET", "/readyz")[0], books(site)) == (503, [DAY])
        site.run("resume_sealing")
        wait_for(lambda: client.request("GET", "/readyz")[0] == 200, "catching up")
    assert books(site) == [DAY, "2026-06-11", "2026-06-12"]


def test_an_offer_that_arrived_in_time_is_sealed_however_long_it_waits(site):
    token = site.open_market(workload.market(12), OPEN).token("P0")
    with ExitStack() as stack:
        ports = [
            stack.enter_context(site.serve("--workers", 1)).port
            for _ in range(2 if site.database_url else 1)
        ]
        submit(ports[0], token, 0)
        with Client(ports[0], site.token()) as operator:
            operator.ask(
                SET_CLOCK, to=(datetime.fromisoformat(DEADLINE) - timedelta(seconds=3)).isoformat()
            )
        # More offers than the server has threads, all held up until the deadline has passed.
        with ThreadPoolExecutor(13) as pool:
            with writers_blocked(site):
                waiting = [pool.submit(submit, ports[n % len(ports)], token, n) for n in range(12)]
                # On SQLite, so long that the worker's silence could be taken for its death.
                time.sleep(4 if site.database_url else 13)
                late = pool.submit(submit, ports[0], token, 0)
            answers = [future.result() for future in waiting]
        assert {answer["status"] for answer in answers} == {"VALIDATED"}
        assert late.result()["grounds"] == [{"code": "GATE_CLOSED"}]
        with Client(ports[-1], token) as client:
            sealed = [client.ask(EFFECTIVE, e=unit(n))["effectiveOffer"] for n in range(12)]
        assert sealed == [
            {"sealed": True, "submission": {"id": answer["id"]}} for answer in answers
        ]


def test_of_many_at_once_the_last_received_counts_and_one_key_is_one_submission(site):
    token = site.open_market(workload.market(2), OPEN).token("P0")
    with site.serve() as server, ThreadPoolExecutor(16) as pool:

        def send(number, key):
            with Client(server.port, token) as client:
                return client.ask(SUBMIT, input=flat_day(unit(number), "50"), key=key)[
                    "submitEnergyOffer"
                ]

        assert len({answer["id"] for answer in pool.map(send, [1] * 16, ["same"] * 16)}) == 1
        last = max(
            pool.map(send, [0] * 16, map(str, range(16))), key=lambda answer: answer["receivedAt"]
        )
        with Client(server.port, token) as client:
            assert client.ask(EFFECTIVE, e=unit(0))["effectiveOffer"]["submission"] == {
                "id": last["id"]
            }


@pytest.fixture(scope="module")
def served(tmp_path_factory):
    site = Site(tmp_path_factory.mktemp("served") / "home").open_market(workload.market(1), OPEN)
    with site.serve("--workers", 1) as server:
        yield server, site.token("P0")


def test_an_offer_is_received_when_its_last_byte_is(served):
    server, token = served
    body = request_body(SUBMIT, input=flat_day(unit(0), "50"))
    head = f"POST /graphql HTTP/1.1\r\nHost: localhost\r\nAuthorization: Bearer {token}\r\nConnection: close\r\n"
    head += f"Content-Type: application/json\r\nContent-Length: {len(body)}\r\n\r\n"
    with socket.create_connection(("127.0.0.1", server.port)) as slow:
        slow.sendall(head.encode() + body[:-1])
        meanwhile = submit(server.port, token, 0)
        slow.sendall(body[-1:])
        answer = slow.makefile().read()
    assert re.search(r'"receivedAt":"([^"]+)', answer)[1] > meanwhile["receivedAt"]


def test_a_raw_greek_letter_in_an_address_is_read(served):
    server, token = served
    query = quote('{ entities(filter: {entity: "') + "Ω" + quote('"}) { totalCount } }')
    head = f"GET /graphql?query={query} HTTP/1.1\r\nHost: localhost\r\nConnection: close\r\n"
    with socket.create_connection(("127.0.0.1", server.port)) as raw:
        raw.sendall(f"{head}Authorization: Bearer {token}\r\n\r\n".encode())
        assert raw.makefile().read().endswith('{"data":{"entities":{"totalCount":0}}}')


def test_a_body_past_the_limit_and_a_port_in_use_are_refused(served):
    server, token = served
    with Client(server.port, token) as client:
        status, answer = client.request("POST", "/graphql", bytes(29 * 2**20))
    assert (status, b"28 MB" in answer) == (413, True)
    assert "Cannot listen" in server.site.attempt("serve", "--port", server.port).stderr


def test_all_audits_of_graphql_over_http(served, node_modules):
    script = """import { auditServer } from "graphql-http";
      console.log(JSON.stringify((await auditServer({ url: process.argv[1] })).map((r) => [r.status, r.name])));"""
    command = ["node", "--input-type=module", "-e", script, f"{served[0].url}/graphql"]
    results = json.loads(subprocess.check_output(command, cwd=node_modules.parent))
    assert (len(results), [result for result in results if result[0] != "ok"]) == (61, [])


def test_a_generated_client_submits_an_offer(served, tmp_path, monkeypatch):
    server, token = served
    (tmp_path / "queries.graphql").write_text(SUBMIT.replace("mutation", "mutation Submit"))
    (tmp_path / "pyproject.toml").write_text(
        f'[tool.ariadne-codegen]\nschema_path = "{ROOT}/market/api/schema.graphql"\nqueries_path = "queries.graphql"\n'
    )
    # Apart, since it needs an older graphql-core than ours.
    generator = Path(sys.prefix) / "client-generator"
    if not (generator / "bin/ariadne-codegen").exists():
        subprocess.run([sys.executable, "-m", "venv", generator], check=True)
        subprocess.run(
            [generator / "bin/pip", "install", "-q", "ariadne-codegen==0.19.0"], check=True
        )
    subprocess.run(
        [generator / "bin/ariadne-codegen"], cwd=tmp_path, check=True, capture_output=True
    )
    monkeypatch.syspath_prepend(tmp_path)
    import graphql_client as generated

    client = generated.Client(f"{server.url}/graphql", headers={"Authorization": f"Bearer {token}"})
    offer = generated.EnergyOfferInput.model_validate(flat_day(unit(0), "85.10"))
    with ThreadPoolExecutor(1) as pool:
        answer = pool.submit(asyncio.run, client.submit(offer, key="generated")).result()
    assert answer.submit_energy_offer.status is generated.Status.VALIDATED


def test_behind_a_tls_proxy_the_deployment_checks_are_clean(tmp_path):
    site = Site(tmp_path / "home", variables={"OFFERBOOK_URL": "https://offers.example.org"})
    site.run("init")
    assert "no issues" in site.run("check", "--deploy", "--fail-level", "WARNING")
    assert rows(site, "SELECT * FROM market_user") == []
    assert {path.stat().st_mode & 0o077 for path in site.home.iterdir()} == {0}


@pytest.mark.parametrize(
    "variables",
    [
        {"DATABASE_URL": "mysql://x/y"},
        {"OFFERBOOK_URL": "offers"},
        {"OFFERBOOK_SMTP_URL": "smtp://x:port"},
        {"OFFERBOOK_EIC": "1"},
    ],
)
def test_a_wrong_setting_is_named(tmp_path, variables):
    done = Site(tmp_path / "home", variables=variables).attempt("init")
    assert (done.returncode, done.stderr.count("\n"), next(iter(variables)) in done.stderr) == (
        2,
        1,
        True,
    )
