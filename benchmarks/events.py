"""How long an event takes to reach 500 open streams, and what they cost a seal."""

import socket
import time
from contextlib import ExitStack
from statistics import median
from typing import TextIO

from benchmarks import workload
from benchmarks.report import report
from benchmarks.site import Client, Site, request_body

STREAMS, USERS, ROUNDS = 500, 100, 10
ISSUE_TOKENS = f"""
from market.models import Membership, User
from market.services.accounts import tokens
for n in range({USERS}):
    user = User.objects.create(username=f"reader{{n}}")
    Membership.objects.create(user=user, participant_id="P0", role="VIEWER")
    print(tokens.issue(user, name="events")[1])
"""


def open_stream(stack: ExitStack, port: int, token: str) -> TextIO:
    """With as little work of its own as can be. Its lines are those of the chunked answer."""
    body = request_body("subscription { events { cursor kind submission { id status } } }")
    head = (
        f"POST /graphql HTTP/1.1\r\nHost: localhost\r\nAuthorization: Bearer {token}\r\n"
        "Accept: text/event-stream\r\nContent-Type: application/json\r\n"
        f"Content-Length: {len(body)}\r\n\r\n"
    )
    line = stack.enter_context(socket.create_connection(("127.0.0.1", port), 30))
    line.sendall(head.encode() + body)
    stream = stack.enter_context(line.makefile())
    if (status := stream.readline()) != "HTTP/1.1 200 OK\n":
        raise RuntimeError(f"A subscription was answered with {status}")
    return stream


def delays(site: Site) -> None:
    """The streams are on one server, and the offers go to another."""

    def until_all_hear(word: str) -> float:
        started = time.perf_counter()
        for stream in streams:
            next(line for line in stream if word in line)
        return time.perf_counter() - started

    token = site.open_market(workload.market(1), workload.OPEN).token("P0")
    readers = site.run("shell", "--verbosity=0", "--command", ISSUE_TOKENS).split()
    with site.serve() as one, site.serve() as other, ExitStack() as stack:
        streams = [open_stream(stack, one.port, readers[n % USERS]) for n in range(STREAMS)]
        client, taken = stack.enter_context(Client(other.port, token)), []
        for _ in range(ROUNDS):
            sent = client.ask(workload.SUBMIT, input=workload.flat_day(workload.unit(0), "50"))
            taken.append(until_all_hear(sent["submitEnergyOffer"]["id"]))
            time.sleep(0.23)
        with Client(other.port, site.token()) as operator:
            operator.ask("mutation ($to: DateTime!) { setClock(to: $to) }", to=workload.DEADLINE)
        sealed = until_all_hear('"SEAL"')
    figures = f"median {median(taken):.2f} s, longest {max(taken):.2f} s"
    report(f"An offer reaches {STREAMS} streams of {USERS} users", figures, "1 s", max(taken) < 1)
    report("  from a deadline until all hear of its seal", f"{sealed:.1f} s")
