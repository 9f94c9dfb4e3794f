"""Work out a plain formula, only to tell a true 0 from the 0 that a library leaves in its place."""

import ast
import operator
import re
from collections.abc import Callable
from typing import Any

from market.formats.tables.cells import Position

_REFERENCE = re.compile(r"([A-Z]{1,3})([0-9]{1,7})")
_OPERATORS: dict[type[ast.AST], Callable[..., float]] = {
    ast.Add: operator.add,
    ast.Sub: operator.sub,
    ast.Mult: operator.mul,
    ast.Div: operator.truediv,
    ast.USub: operator.neg,
    ast.UAdd: operator.pos,
}
_FUNCTIONS: dict[str, Callable[..., float]] = {
    "SUM": lambda *numbers: sum(numbers),
    "MIN": lambda *numbers: min(numbers),
    "MAX": lambda *numbers: max(numbers),
    "ABS": abs,
    "ROUND": lambda *numbers: round(numbers[0], int(numbers[1])),
}


def position_of(reference: str) -> Position:
    match = _REFERENCE.fullmatch(reference.upper().replace("$", ""))
    if not match:
        raise ValueError(reference)
    column = 0
    for letter in match[1]:
        column = column * 26 + ord(letter) - ord("A") + 1
    return int(match[2]) - 1, column - 1


def result_of(formula: str, value_at: Callable[[Position], float]) -> float | None:
    """None for all but sums and products of numbers, and of cells that `value_at` is sure of."""

    def value(node: Any) -> float:
        match node:
            case ast.Constant(value=int() | float() as number):
                return float(number)
            case ast.Name():
                return value_at(position_of(node.id))
            case ast.UnaryOp():
                return _OPERATORS[type(node.op)](value(node.operand))
            case ast.BinOp():
                return _OPERATORS[type(node.op)](value(node.left), value(node.right))
            case ast.Call(func=ast.Name(id=name), keywords=[]):
                return _FUNCTIONS[name](*map(value, node.args))
        raise ValueError(formula)

    plain = formula.upper().replace("$", "").lstrip("= ")
    if not re.fullmatch(r"[-+*/(),. 0-9A-Z]{1,200}", plain):
        return None
    try:
        return value(ast.parse(plain, mode="eval").body)
    except (SyntaxError, LookupError, ValueError, TypeError, ArithmeticError, RecursionError):
        return None
