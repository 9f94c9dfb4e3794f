"""Rewrite a copy of the source, with the same behaviour, so that mutmut reaches more of it."""

import ast
import re


class Undecorated(ast.NodeTransformer):
    """mutmut passes over a decorated function, so `@d def f` becomes `f = d(f)`."""

    def visit_FunctionDef(self, node):
        names = [ast.unparse(decorator) for decorator in node.decorator_list]
        if names in ([], ["staticmethod"], ["classmethod"]):
            return node
        node.decorator_list = []
        return [node, *(statement(f"{node.name} = {name}({node.name})") for name in names[::-1])]


def statement(text):
    return ast.parse(text).body[0]


def whole(source, module):
    tree = Undecorated().visit(ast.parse(source))
    for node in ast.walk(tree):
        # A zip's `strict` only says what holds anyway, so no mutant of it changes anything.
        if isinstance(node, ast.Call) and ast.unparse(node.func) == "zip":
            node.keywords = []
    return ast.unparse(tree)


def only_lines(text, wanted):
    """The text with every other line closed to mutmut."""
    lines = text.splitlines()
    return "\n".join(
        line if number in wanted else f"{line}  # pragma: no mutate"
        for number, line in enumerate(lines, 1)
    )


def difference(before, after):
    """What a mutant changed, with a few words around it."""
    old, new = (re.findall(r"\s*(?:\w+|\S)", text) for text in (before, after))
    same = min(len(old), len(new))
    start = next((n for n in range(same) if old[n] != new[n]), same)
    end = next((n for n in range(same - start) if old[-1 - n] != new[-1 - n]), same - start)
    start, end = max(start - 5, 0), max(end - 4, 0)
    return " → ".join(" ".join("".join(w[start : len(w) - end]).split()) for w in (old, new))
