"""Events over real connections, and two colleagues at once."""

import json
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack, contextmanager
from uuid import uuid4

import httpx
import psycopg
import pytest

from benchmarks import proxies, workload
from benchmarks.drill.audit import rows
from benchmarks.events import open_stream
from benchmarks.site import Client, Site, request_body
from benchmarks.workload import DAY, DEADLINE, OPEN, flat_day, unit
from tests.journeys.test_server import submit
from tests.test_manual import blocks

pytestmark = pytest.mark.long

EVENTS = "subscription ($after: String) { events(after: $after) { cursor kind submission { id } } }"
WITH_GRAPHQL_SSE = """
import { createClient } from "graphql-sse";
const [url, token, query] = process.argv.slice(1);
const client = createClient({ url, headers: { Authorization: `Bearer ${token}` } });
const { value } = await client.iterate({ query: "{ eventCursor }" }).next();
console.log("ready");
for await (const told of client.iterate({ query, variables: { after: value.data.eventCursor } }))
  console.log(told.errors?.[0].extensions.code ?? told.data.events.kind);
"""


@contextmanager
def following(server, token, after=None):
    headers = {"Authorization": f"Bearer {token}", "Accept": "text/event-stream"}
    body = {"query": EVENTS, "variables": {"after": after}}
    with httpx.stream(
        "POST", f"{server.url}/graphql", json=body, headers=headers, timeout=30, trust_env=False
    ) as answer:
        yield (
            json.loads(line[6:])["data"]["events"]
            for line in answer.iter_lines()
            if line[:6] == "data: "
        )


def test_one_who_keeps_reconnecting_under_load_misses_none_and_sees_none_twice(site):
    token = site.open_market(workload.market(8), OPEN).token("P0")
    with site.serve() as one, site.serve() as other, ThreadPoolExecutor(8) as pool:
        with Client(one.port, token) as client:
            heard, cursor = [], client.ask("{ eventCursor }")["eventCursor"]
        sent = pool.map(lambda n: submit((one, other)[n % 2].port, token, n % 8)["id"], range(120))
        while len(heard) < 120:
            with following((one, other)[len(heard) % 2], token, cursor) as events:
                for _, event in zip(range(15), events, strict=False):
                    heard.append(event["submission"]["id"])
                    cursor = event["cursor"]
        assert sorted(heard) == sorted(sent)


def test_a_transaction_that_commits_out_of_order_is_not_missed(postgres, tmp_path):
    site = Site(tmp_path / "home", postgres.new_database()).open_market(workload.market(1), OPEN)
    token = site.token("P0")
    with site.serve("--workers", 1) as server, following(server, token) as events:
        with psycopg.connect(site.database_url) as slow:
            slow.execute(
                "INSERT INTO market_event (uid, kind, audience) VALUES (%s, 'SEAL', 'everyone')",
                [uuid4()],
            )
            submit(server.port, token, 0)
            first = next(events)
        with following(server, token, first["cursor"]) as resumed:
            assert (first["kind"], next(events)["kind"], next(resumed)["kind"]) == (
                "SUBMISSION",
                "SEAL",
                "SEAL",
            )


def test_graphql_sse_follows_through_the_manuals_nginx_until_its_token_ends(tmp_path, node_modules):
    if not proxies.program("nginx"):
        pytest.skip("Install nginx.")
    site = Site(tmp_path / "home").open_market(workload.market(1), OPEN)
    token = site.token("P0")
    with site.serve() as server, proxies.nginx([server.port]) as nginx:
        url = f"https://127.0.0.1:{nginx.port}/graphql"
        command = [
            "timeout",
            "60",
            "node",
            "--input-type=module",
            "-e",
            WITH_GRAPHQL_SSE,
            url,
            token,
            EVENTS,
        ]
        environment = site.environment | {"NODE_EXTRA_CA_CERTS": str(nginx.certificate)}
        with subprocess.Popen(
            command, cwd=node_modules.parent, env=environment, stdout=subprocess.PIPE, text=True
        ) as node:
            assert node.stdout.readline() == "ready\n"
            submit(server.port, token, 0)
            assert node.stdout.readline() == "SUBMISSION\n"
            site.run("set_clock", DEADLINE)
            assert node.stdout.readline() == "SEAL\n"
            with Client(server.port, token) as client:
                [edge] = client.ask("{ tokens { edges { node { id } } } }")["tokens"]["edges"]
                client.ask(
                    "mutation ($id: ID!) { revokeToken(id: $id) { id } }", id=edge["node"]["id"]
                )
            assert node.stdout.read() == "UNAUTHENTICATED\n"
        assert node.returncode == 0


def test_500_idle_streams_hold_no_connection_no_seal_and_no_stop(postgres, tmp_path):
    site = Site(tmp_path / "home", postgres.new_database()).open_market(workload.market(1), OPEN)
    token = site.token("P0")
    with site.serve("--workers", 1) as server, ExitStack() as stack:
        streams = [open_stream(stack, server.port, token) for _ in range(500)]
        [(sessions,)] = rows(
            site, "SELECT count(*) FROM pg_stat_activity WHERE datname = current_database()"
        )
        assert sessions < 15
        submit(server.port, token, 0)
        site.run("set_clock", DEADLINE)
        assert all(any('"SEAL"' in line for line in stream) for stream in streams)
        server.process.terminate()
        # The last chunk of an answer that was ended, and not cut off.
        assert all(stream.read().endswith("0\n\n") for stream in streams)


def test_of_many_colleagues_at_once_exactly_one_wins(site):
    token = site.open_market(workload.market(1), OPEN).token("P0")
    query = """mutation ($input: EnergyOfferInput!, $seen: ID) {
      submitEnergyOffer(input: $input, basedOn: {submission: $seen}) { id } }"""

    def send(seen):
        with Client(server.port, token) as client:
            body = request_body(query, input=flat_day(unit(0), "50"), seen=seen)
            return json.loads(client.request("POST", "/graphql", body)[1])

    with site.serve("--workers", 2) as server, ThreadPoolExecutor(12) as pool:
        seen = None
        for _ in range(4):
            answers = list(pool.map(send, [seen] * 12))
            [seen] = (a["data"]["submitEnergyOffer"]["id"] for a in answers if a["data"])
            refusals = [a["errors"][0]["extensions"] for a in answers if not a["data"]]
            assert {one["conflicts"][0]["submission"] for one in refusals} == {seen}


def test_the_manuals_program_retries_and_waits_for_the_seal(tmp_path):
    [program] = blocks("api.md", "python")
    assert len(program.splitlines()) < 40
    site = Site(tmp_path / "home").open_market(workload.market(2), OPEN)
    (tmp_path / "offers.json").write_text(
        json.dumps([{"energy": flat_day(unit(n), "50")} for n in (0, 1)])
    )
    server = site.serve("--workers", 1)
    command = ["timeout", "90", sys.executable, "-u", "-c", program, DAY, tmp_path / "offers.json"]
    environment = {"API": f"{server.url}/graphql", "TOKEN": site.token("P0")}
    with (
        subprocess.Popen(command, env=environment, stdout=subprocess.PIPE, text=True) as running,
        server,
    ):
        assert [running.stdout.readline().split()[:2] for _ in range(2)] == [
            [unit(n), "VALIDATED"] for n in (0, 1)
        ]
        second = subprocess.run(command, env=environment, capture_output=True, text=True)
        assert (second.returncode, "is the latest" in second.stderr) == (1, True)
        server.kill()
        site.run("set_clock", DEADLINE)
        site.run("close_gates")
        server.start()
        assert running.stdout.read() == f"{DAY} is sealed.\n"
