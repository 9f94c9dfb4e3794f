"""What Strawberry checks, and remembers, before it runs an operation."""

from collections.abc import Iterator

from graphql import FieldNode, GraphQLError, OperationType, get_operation_ast
from strawberry.extensions import MaxTokensLimiter, ParserCache, SchemaExtension, ValidationCache

from market.api import limits
from market.errors import Forbidden, Unauthenticated

LONGEST_CACHED = 10_000
NO_SUCH_OPERATION = "operationName must name one of the operations."


class Admission(SchemaExtension):
    def on_validate(self) -> Iterator[None]:
        assert self.execution_context.graphql_document
        limits.check_size(self.execution_context.graphql_document)
        yield

    def on_execute(self) -> Iterator[None]:
        asked = self.execution_context
        document, context = asked.graphql_document, asked.context
        assert document
        operation = get_operation_ast(document, context.operation_name)
        if operation is None:
            raise GraphQLError(NO_SUCH_OPERATION)
        # The schema itself is no secret.
        is_public = all(
            isinstance(one, FieldNode) and one.name.value.startswith("__")
            for one in operation.selection_set.selections
        )
        if context.is_anonymous and not is_public:
            raise Unauthenticated("Log in, or send the header `Authorization: Bearer TOKEN`.")
        if operation.operation is OperationType.MUTATION and not context.is_anonymous:
            if context.actor.read_only:
                raise Forbidden("This token is read-only.")
            context.mutations = limits.root_fields(document, operation)
        limits.check_cost(document, operation, asked.variables or {})
        yield


class ShortParserCache(ParserCache):
    """A long query holds an offer: it never comes again, and its tree would fill the memory."""

    def on_parse(self) -> Iterator[None]:
        yield from super().on_parse() if _is_short(self) else [None]


class ShortValidationCache(ValidationCache):
    def on_validate(self) -> Iterator[None]:
        yield from super().on_validate() if _is_short(self) else [None]


def _is_short(extension: SchemaExtension) -> bool:
    return len(extension.execution_context.query or "") <= LONGEST_CACHED


EXTENSIONS = (
    lambda: MaxTokensLimiter(limits.MAX_TOKENS),
    ShortParserCache,
    Admission,
    ShortValidationCache,
)
