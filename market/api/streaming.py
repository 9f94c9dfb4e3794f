"""Answers as Server-Sent Events, in the protocol's mode of distinct connections."""

from collections.abc import Sequence
from functools import partial

import msgspec
from django.db import InterfaceError, OperationalError
from django.http import HttpRequest
from strawberry.types.graphql import OperationType

from market.api.context import Context
from market.api.execution import Request, answer_of, execute, refusal_error
from market.models import Actor, Event
from market.plumbing import clock
from market.web.authentication import has_second_factor
from market.web.subscribers import EventStream, Subscriber


def only_answer(answer: object) -> bytes:
    return _next(answer) + b"event: complete\ndata:\n\n"


def event_stream(request: HttpRequest, asked: Request, actor: Actor, position: int) -> EventStream:
    assert actor.user
    return EventStream(
        Subscriber(
            actor=actor,
            session_key=None if actor.token else request.session.session_key,
            by_password_alone=not actor.token and not has_second_factor(actor.user),
            position=position,
            question=repr((asked.query, asked.operation_name, asked.variables)),
            tell=partial(_told, asked, actor),
            farewell=lambda refusal: only_answer({"errors": [refusal_error(refusal)]}),
        )
    )


def _told(asked: Request, actor: Actor, events: Sequence[Event]) -> bytes:
    context, chunks = Context(actor, clock.read), list[bytes]()
    for event in context.together(events):
        result = execute(asked, context, [OperationType.SUBSCRIPTION], event)
        for error in result.errors or ():
            # The stream then stays where it is, and these are told once the database is back.
            if isinstance(error.original_error, OperationalError | InterfaceError):
                raise error.original_error
        chunks += f"id: {event.uid}\n".encode(), _next(answer_of(result, context))
    return b"".join(chunks)


def _next(answer: object) -> bytes:
    return b"event: next\ndata: %s\n\n" % msgspec.json.encode(answer)
