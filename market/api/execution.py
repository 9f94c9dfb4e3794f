"""Run one GraphQL request, and tell its errors: the sender's in full, and our own masked."""

import logging
import re
from collections.abc import Collection
from typing import Any

from django.db import InterfaceError, OperationalError
from graphql import GraphQLError
from msgspec import Struct
from strawberry.exceptions import MissingQueryError
from strawberry.schema.exceptions import CannotGetOperationTypeError
from strawberry.types import ExecutionResult
from strawberry.types.graphql import OperationType

from market.api import limits, mutations
from market.api.admission import NO_SUCH_OPERATION
from market.api.context import Context
from market.api.events import Subscribed
from market.api.quick_curves import with_stand_ins
from market.api.schema import schema
from market.errors import DATABASE_DOWN, BadInput, Refusal, Unavailable
from market.web.logs import request_id

LONGEST_QUERY = 1_000_000
_PLAINER = [
    # graphql-core quotes the whole faulty value, which may be a file.
    (r"^(.{300}).{50,}(.{300})$", r"\1 … \2"),
    (r"^Variable '\$(\w+)' has invalid value at ", r"Invalid value at \1"),
    (r"Expected value of type '\w+', but encountered error '(.*?)'; found: .*", r"\1."),
]
log = logging.getLogger(__name__)


class Request(Struct, rename="camel"):
    query: str
    operation_name: str | None = None
    variables: dict[str, Any] | None = None
    extensions: dict[str, Any] | None = None


class RequestErrors(Exception):
    """The request is faulty as GraphQL, and nothing of it was run."""

    def __init__(self, *errors: GraphQLError) -> None:
        self.errors = [_located(error) for error in errors]


def execute(
    asked: Request, context: Context, allowed: Collection[OperationType], root: object = None
) -> ExecutionResult:
    """Raises whatever refuses the request as a whole, and `Subscribed` for a new stream."""
    name = context.operation_name = asked.operation_name or None

    def attempt(variables: dict[str, Any] | None) -> ExecutionResult:
        try:
            result = schema.execute_sync(asked.query, variables, context, root, name, allowed)
        except MissingQueryError:
            raise RequestErrors(GraphQLError("The query is empty.")) from None
        except CannotGetOperationTypeError:
            raise RequestErrors(GraphQLError(NO_SUCH_OPERATION)) from None
        if result.errors and result.errors[0].path is None:
            raise _cause_of(result.errors)
        if result.errors and isinstance(opened := result.errors[0].original_error, Subscribed):
            raise opened
        return result

    if len(asked.query) > LONGEST_QUERY:
        raise BadInput(f"The query is longer than {LONGEST_QUERY:,} characters. Use variables.")
    try:
        return attempt(with_stand_ins(asked.variables))
    except RequestErrors:
        # Again, for errors that quote what was really sent.
        return attempt(asked.variables)


def answer_of(result: ExecutionResult, context: Context) -> dict[str, Any]:
    if not result.errors:
        return {"data": result.data}
    answer = {"data": result.data, "errors": [_told(error) for error in result.errors]}
    return mutations.with_account(answer, context) if result.data is None else answer


def refusal_error(refusal: Refusal) -> dict[str, Any]:
    extensions = {"code": refusal.code, "problems": list(refusal.problems), **refusal.details}
    return {"message": str(refusal), "extensions": extensions}


def masked(error: BaseException) -> dict[str, Any]:
    log.error("internal error", exc_info=error)
    if isinstance(error, OperationalError | InterfaceError):
        return refusal_error(Unavailable(DATABASE_DOWN))
    return {
        "message": f"Something failed on our side. The request's id is {request_id.get()}.",
        "extensions": {"code": "INTERNAL", "requestId": request_id.get()},
    }


def _cause_of(errors: list[GraphQLError]) -> Exception:
    cause = errors[0].original_error
    if isinstance(cause, RecursionError):
        return BadInput(f"The query is deeper than {limits.MAX_DEPTH} levels.")
    return cause if cause and not errors[0].nodes else RequestErrors(*errors[: limits.MAX_ERRORS])


def _told(error: GraphQLError) -> dict[str, Any]:
    cause = error.original_error
    if isinstance(cause, Refusal):
        return {**error.formatted, **refusal_error(cause)}
    if cause is None or (isinstance(cause, GraphQLError) and cause.nodes):
        return _located(error)
    return {**error.formatted, **masked(cause)}


def _located(error: GraphQLError) -> dict[str, Any]:
    message = error.message
    for pattern, plainer in _PLAINER:
        message = re.sub(pattern, plainer, message, count=1, flags=re.DOTALL)
    return {**error.formatted, "message": message, "extensions": {"code": BadInput.code}}
