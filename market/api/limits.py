"""Refuse a query that is too large, before any time is spent on it."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from typing import Any

from graphql import (
    DocumentNode,
    FieldNode,
    FragmentDefinitionNode,
    FragmentSpreadNode,
    GraphQLError,
    InlineFragmentNode,
    IntValueNode,
    OperationDefinitionNode,
    SelectionSetNode,
    VariableNode,
)

from market.api.paging import DEFAULT_PAGE, MAX_PAGE
from market.errors import BadInput

MAX_TOKENS = 30_000
MAX_DEPTH = 20
MAX_ERRORS = 20
MAX_ALIASES = 30
MAX_FIELDS = 500
MAX_COST = 200_000

# A field costs 1, times the page sizes above it. These do more work, and cost more.
_COSTS = {
    **dict.fromkeys(
        ["curves", "ranges", "levels", "receipt", "misfits", "timeline", "priceRange"], 50
    ),
    **dict.fromkeys(
        [
            "aftermath",
            "settled",
            "suggestion",
            "acceptances",
            "statement",
            "pricingPeriods",
            "rankedSet",
        ],
        200,
    ),
    **dict.fromkeys(["pendingNotifications", "positions", "costMonitor", "__schema"], 5_000),
    **dict.fromkeys(
        [
            *("checkOfferFile", "submitOfferFile", "loadSemoReport", "calculateTradingDay"),
            *("checkOffers", "submitOffers", "readPasted"),
            *(
                "offerWorkbook",
                "exportedOffers",
                "exportedOfferData",
                "file",
                "inputs",
                "differences",
            ),
        ],
        50_000,
    ),
}


@dataclass
class _Tally:
    fragments: Mapping[str, FragmentDefinitionNode]
    variables: Mapping[str, Any]
    fields: int = 0
    aliases: int = 0
    cost: int = 0

    def walk(
        self,
        selections: SelectionSetNode,
        depth: int,
        rows: int,
        page: int,
        within: tuple[str, ...],
    ) -> None:
        """`page` is the size that the nearest field above asked for, which its `edges` has."""
        if not selections.selections:
            # graphql-core lets it pass, and an offer would be stored with its verdict unseen.
            raise GraphQLError("Select at least one field between { and }.", selections)
        for node in selections.selections:
            self.fields += 1
            if self.fields > MAX_FIELDS:
                raise BadInput(f"The query has more than {MAX_FIELDS} fields and fragments.")
            if isinstance(node, InlineFragmentNode):
                self.walk(node.selection_set, depth, rows, page, within)
            elif isinstance(node, FragmentSpreadNode):
                if (name := node.name.value) in within:
                    raise BadInput(f"The fragment {name[:100]} spreads itself.")
                if name in self.fragments:
                    self.walk(
                        self.fragments[name].selection_set, depth, rows, page, (*within, name)
                    )
            elif isinstance(node, FieldNode):
                self._count(node, depth, rows)
                if node.selection_set:
                    below = rows * page if node.name.value == "edges" else rows
                    self.walk(node.selection_set, depth + 1, below, self._page(node), within)

    def _count(self, node: FieldNode, depth: int, rows: int) -> None:
        self.aliases += node.alias is not None
        self.cost += rows * _COSTS.get(node.name.value, 1)
        if depth > MAX_DEPTH:
            raise BadInput(f"The query is deeper than {MAX_DEPTH} levels.")
        if self.aliases > MAX_ALIASES:
            raise BadInput(f"The query has more than {MAX_ALIASES} aliases.")
        if self.cost > MAX_COST:
            raise BadInput(f"The query costs more than {MAX_COST:,}. Ask for less at once.")

    def _page(self, node: FieldNode) -> int:
        given = next((a.value for a in node.arguments or () if a.name.value == "first"), None)
        if isinstance(given, IntValueNode):
            return min(max(int(given.value[:9]), 1), MAX_PAGE)
        if isinstance(given, VariableNode):
            size = self.variables.get(given.name.value)
            return min(max(size, 1), MAX_PAGE) if isinstance(size, int) else DEFAULT_PAGE
        return DEFAULT_PAGE


def check_size(document: DocumentNode) -> None:
    """Before validation, whose time grows with the square of the fields."""
    total = 0
    for definition in document.definitions:
        if isinstance(definition, OperationDefinitionNode | FragmentDefinitionNode):
            tally = _Tally(_fragments(document), {})
            tally.walk(definition.selection_set, 1, 0, 1, ())
            if (total := total + tally.fields) > 4 * MAX_FIELDS:
                raise BadInput("The document holds too many operations and fragments.")


def check_cost(
    document: DocumentNode, operation: OperationDefinitionNode, variables: Mapping[str, Any]
) -> None:
    defaults = {
        one.variable.name.value: int(one.default_value.value[:9])
        for one in operation.variable_definitions or ()
        if isinstance(one.default_value, IntValueNode)
    }
    tally = _Tally(_fragments(document), {**defaults, **variables})
    tally.walk(operation.selection_set, 1, 1, 1, ())


def root_fields(document: DocumentNode, operation: OperationDefinitionNode) -> list[str]:
    """Their names in the answer."""

    def names(selections: SelectionSetNode) -> Iterator[str]:
        for node in selections.selections:
            if isinstance(node, FieldNode):
                yield (node.alias or node.name).value
            elif isinstance(node, InlineFragmentNode):
                yield from names(node.selection_set)
            elif isinstance(node, FragmentSpreadNode):
                yield from names(_fragments(document)[node.name.value].selection_set)

    return [name for name in dict.fromkeys(names(operation.selection_set)) if name[:2] != "__"]


def _fragments(document: DocumentNode) -> dict[str, FragmentDefinitionNode]:
    return {d.name.value: d for d in document.definitions if isinstance(d, FragmentDefinitionNode)}
