"""Run one GraphQL request: parse, bound, validate, coerce, execute, and mask our own faults."""

import logging
import re
from dataclasses import dataclass
from functools import lru_cache
from typing import Any

import graphql
from django.db import InterfaceError, OperationalError
from graphql import DocumentNode, ExecutionContext, FieldNode, GraphQLError, OperationDefinitionNode

from market.api import limits
from market.api.context import Context
from market.api.schema import executable
from market.api.variables import coerced
from market.errors import DATABASE_DOWN, BadInput, Refusal, Unavailable
from market.web.logs import request_id

LONGEST_CACHED = 10_000
LONGEST_QUERY = 1_000_000
log = logging.getLogger(__name__)


class RequestErrors(Exception):
    """The request is faulty as GraphQL, and nothing of it was run."""

    def __init__(self, *errors: GraphQLError) -> None:
        self.errors = [_located(error) for error in errors]


@dataclass(frozen=True)
class Operation:
    document: DocumentNode
    definition: OperationDefinitionNode

    @classmethod
    def of(cls, query: str, name: str | None) -> "Operation":
        document = _cached(query) if len(query) <= LONGEST_CACHED else _validated(query)
        definition = graphql.get_operation_ast(document, name)
        if definition is None:
            raise RequestErrors(GraphQLError("operationName must name one of the operations."))
        if definition.operation is graphql.OperationType.SUBSCRIPTION:
            raise RequestErrors(GraphQLError("There are no subscriptions."))
        return cls(document, definition)

    @property
    def mutates(self) -> bool:
        return self.definition.operation is graphql.OperationType.MUTATION

    @property
    def is_public(self) -> bool:
        """The schema itself is no secret."""
        selections = self.definition.selection_set.selections
        return all(isinstance(s, FieldNode) and s.name.value.startswith("__") for s in selections)

    def run(self, variables: dict[str, Any], context: Context) -> dict[str, Any]:
        values = coerced(executable, self.definition, variables)
        if isinstance(values, list):
            raise RequestErrors(*values)
        known = values
        limits.check_cost(self.document, self.definition, known)
        # Built for the bare operation, so that the variables are not coerced a second time.
        bare = OperationDefinitionNode(
            operation=self.definition.operation, selection_set=self.definition.selection_set
        )
        fragments = [
            d for d in self.document.definitions if not isinstance(d, OperationDefinitionNode)
        ]

        class WithVariables(ExecutionContext):
            def execute_operation(self, *arguments: Any) -> Any:
                self.variable_values = dict(known)
                return super().execute_operation(*arguments)

        result = graphql.execute_sync(
            executable,
            DocumentNode(definitions=[bare, *fragments]),
            context_value=context,
            execution_context_class=WithVariables,
        )
        errors = {"errors": [_told(error) for error in result.errors]} if result.errors else {}
        return {"data": result.data, **errors}


def refusal_error(refusal: Refusal) -> dict[str, Any]:
    extensions = {"code": refusal.code, "problems": list(refusal.problems)}
    return {"message": str(refusal), "extensions": extensions}


def masked(error: BaseException) -> dict[str, Any]:
    log.error("internal error", exc_info=error)
    if isinstance(error, OperationalError | InterfaceError):
        return refusal_error(Unavailable(DATABASE_DOWN))
    return {
        "message": f"Something failed on our side. The request's id is {request_id.get()}.",
        "extensions": {"code": "INTERNAL", "requestId": request_id.get()},
    }


def _validated(query: str) -> DocumentNode:
    if len(query) > LONGEST_QUERY:
        raise BadInput(f"The query is longer than {LONGEST_QUERY:,} characters. Use variables.")
    try:
        document = graphql.parse(query, max_tokens=limits.MAX_TOKENS)
        limits.check_size(document)
        errors = graphql.validate(executable, document, max_errors=20)
    except GraphQLError as error:
        raise RequestErrors(error) from None
    except RecursionError:
        raise BadInput(f"The query is deeper than {limits.MAX_DEPTH} levels.") from None
    if errors:
        raise RequestErrors(*errors)
    return document


_cached = lru_cache(maxsize=256)(_validated)


def _told(error: GraphQLError) -> dict[str, Any]:
    cause = error.original_error
    if isinstance(cause, Refusal):
        return {**error.formatted, **refusal_error(cause)}
    if cause is None or (isinstance(cause, GraphQLError) and cause.nodes):
        return _located(error)
    return {**error.formatted, **masked(cause)}


def _located(error: GraphQLError) -> dict[str, Any]:
    # graphql-core quotes the whole faulty value, which may be a file.
    message = re.sub(r"(?s)^(.{300}).{50,}(.{300})$", r"\1 … \2", error.message)
    return {**error.formatted, "message": message, "extensions": {"code": BadInput.code}}
