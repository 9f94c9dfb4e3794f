"""/graphql, as the GraphQL over HTTP specification has it."""

import re
from decimal import Decimal, InvalidOperation
from typing import Any

import msgspec
from django.core.exceptions import RequestDataTooBig
from django.http import HttpRequest, HttpResponse
from django.views.decorators.csrf import csrf_exempt
from msgspec import Struct

from market.api.context import Context
from market.api.execution import Operation, RequestErrors, masked, refusal_error
from market.errors import BadInput, Forbidden, Refusal, TooLarge, Unauthenticated
from market.web.authentication import STATUSES, bearer_or_session, refused

JSON = "application/json"
GRAPHQL_RESPONSE = "application/graphql-response+json"

_NUL = re.compile(rb"(?<!\\)(?:\\\\)*\\u0000")
_NUL_IN_QUERY = re.compile(r"\x00|\\u(?:0000|\{0+\})")
# Far more than the largest offer, and few enough to hold in memory.
MAX_JSON_VALUES = 500_000


class Request(Struct, rename="camel"):
    query: str
    operation_name: str | None = None
    variables: dict[str, Any] | None = None
    extensions: dict[str, Any] | None = None


def _exact(text: str) -> Decimal:
    try:
        return Decimal(text)
    except InvalidOperation:
        raise ValueError("a number is out of range") from None


_decode = msgspec.json.Decoder(Request, float_hook=_exact).decode
_decode_object = msgspec.json.Decoder(dict[str, Any] | None, float_hook=_exact).decode


@csrf_exempt
def graphql(request: HttpRequest) -> HttpResponse:
    accepted = request.get_preferred_type([JSON, GRAPHQL_RESPONSE])

    def answer(body: object, status: int = 200, **headers: str) -> HttpResponse:
        kind = f"{accepted or JSON}; charset=utf-8"
        return HttpResponse(msgspec.json.encode(body), kind, status, headers=headers)

    def refuse(status: int, text: str, **headers: str) -> HttpResponse:
        return answer({"errors": [refusal_error(BadInput(text))]}, status, **headers)

    if request.method not in ("GET", "POST"):
        return refuse(405, "Use POST, or GET for a query.", Allow="GET, POST")
    if accepted is None:
        return refuse(406, f"Accept {JSON} or {GRAPHQL_RESPONSE}.")
    if request.method == "POST" and request.content_type != JSON:
        return refuse(415, f"Send the request as {JSON}.")
    try:
        actor = bearer_or_session(request)
        asked = _read(request)
        operation = Operation.of(asked.query, asked.operation_name)
        if operation.mutates and request.method == "GET":
            return refuse(405, "Send a mutation by POST.", Allow="POST")
        if actor is None and not operation.is_public:
            raise Unauthenticated("Log in, or send the header `Authorization: Bearer TOKEN`.")
        if operation.mutates and actor and actor.read_only:
            raise Forbidden("This token is read-only.")
        return answer(operation.run(asked.variables or {}, Context(request, actor)))
    except RequestErrors as faulty:
        return answer({"errors": faulty.errors}, 400 if accepted == GRAPHQL_RESPONSE else 200)
    except Refusal as refusal:
        return refused(answer({"errors": [refusal_error(refusal)]}), refusal)
    except Exception as error:
        told = masked(error)
        return answer({"errors": [told]}, STATUSES.get(told["extensions"]["code"], 500))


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
