"""/graphql, as the GraphQL over HTTP specification has it."""

import re
from functools import partial
from typing import Any

import msgspec
from django.core.exceptions import RequestDataTooBig
from django.http import HttpRequest, HttpResponse, HttpResponseBase
from django.views.decorators.csrf import csrf_exempt
from strawberry.schema.exceptions import InvalidOperationTypeError
from strawberry.types.graphql import OperationType

from market.api import streaming
from market.api.context import Context
from market.api.events import Subscribed
from market.api.execution import Request, RequestErrors, answer_of, execute, masked, refusal_error
from market.api.scalars import json_number
from market.errors import BadInput, Refusal, TooLarge
from market.web.authentication import STATUSES, bearer_or_session, refused
from market.web.middleware import arrival_time
from market.web.subscribers import EVENT_STREAM

JSON = "application/json"
GRAPHQL_RESPONSE = "application/graphql-response+json"

_NUL = re.compile(rb"(?<!\\)(?:\\\\)*\\u0000")
_NUL_IN_QUERY = re.compile(r"\x00|\\u(?:0000|\{0+\})")
# Far more than the largest offer, and few enough to hold in memory.
MAX_JSON_VALUES = 500_000


_decode = msgspec.json.Decoder(Request, float_hook=json_number).decode
_decode_object = msgspec.json.Decoder(dict[str, Any] | None, float_hook=json_number).decode


@csrf_exempt
def graphql(request: HttpRequest) -> HttpResponseBase:
    accepted = request.get_preferred_type([JSON, GRAPHQL_RESPONSE])
    accepted = accepted or request.get_preferred_type([EVENT_STREAM])

    def answer(body: object, status: int = 200, **headers: str) -> HttpResponse:
        if accepted == EVENT_STREAM and status == 200:
            return HttpResponse(streaming.only_answer(body), f"{EVENT_STREAM}; charset=utf-8")
        kind = GRAPHQL_RESPONSE if accepted == GRAPHQL_RESPONSE else JSON
        content = msgspec.json.encode(body)
        return HttpResponse(content, f"{kind}; charset=utf-8", status, headers=headers)

    def refuse(status: int, text: str, **headers: str) -> HttpResponse:
        return answer({"errors": [refusal_error(BadInput(text))]}, status, **headers)

    if request.method not in ("GET", "POST"):
        return refuse(405, "Use POST, or GET for a query.", Allow="GET, POST")
    if accepted is None:
        return refuse(406, f"Accept {JSON}, {GRAPHQL_RESPONSE} or {EVENT_STREAM}.")
    if request.method == "POST" and request.content_type != JSON:
        return refuse(415, f"Send the request as {JSON}.")
    try:
        actor, asked = bearer_or_session(request), _read(request)
        resumed = request.headers.get("Last-Event-ID")
        context = Context(actor, partial(arrival_time, request), resumed)
        return answer(answer_of(execute(asked, context, _allowed(request)), context))
    except Subscribed as opened:
        return streaming.event_stream(request, asked, context.actor, opened.position)
    except InvalidOperationTypeError as error:
        if error.operation_type is OperationType.SUBSCRIPTION:
            return refuse(406, f"For a subscription, accept {EVENT_STREAM}.")
        return refuse(405, "Send a mutation by POST.", Allow="POST")
    except RequestErrors as faulty:
        return answer({"errors": faulty.errors}, 400 if accepted == GRAPHQL_RESPONSE else 200)
    except Refusal as refusal:
        return refused(answer({"errors": [refusal_error(refusal)]}, 400), refusal)
    except Exception as error:
        told = masked(error)
        return answer({"errors": [told]}, STATUSES.get(told["extensions"]["code"], 500))


def _allowed(request: HttpRequest) -> list[OperationType]:
    return [
        OperationType.QUERY,
        *[OperationType.MUTATION] * (request.method == "POST"),
        *[OperationType.SUBSCRIPTION] * request.accepts(EVENT_STREAM),
    ]


def _read(request: HttpRequest) -> Request:
    try:
        if request.method == "GET":
            raw = request.GET.get("variables", "null").encode()
            asked = Request(
                request.GET["query"], request.GET.get("operationName"), _decode_object(raw)
            )
        else:
            raw = request.body.removeprefix(b"\xef\xbb\xbf")
            if raw.count(b",") > MAX_JSON_VALUES:
                raise TooLarge(f"The request holds more than {MAX_JSON_VALUES:,} values.")
            asked = _decode(raw)
    except KeyError:
        raise BadInput("The parameter `query` is missing.") from None
    except RequestDataTooBig:
        raise TooLarge("The request is larger than the limit of 28 MB.") from None
    except (ValueError, msgspec.DecodeError, RecursionError) as error:
        raise BadInput(f"The request is not a GraphQL request in JSON: {error}") from None
    if (b"\\u0000" in raw and _NUL.search(raw)) or _NUL_IN_QUERY.search(asked.query):
        raise BadInput("The request holds a NUL character, which is not text.")
    return asked
