"""Which code decides who may see or do what, and the mutants that switch a guard off."""

import ast
import re
from fnmatch import fnmatch

from tests.mutation.rewriting import Undecorated, only_lines, statement

# These are guards from their first line to their last.
WHOLE = (
    "*.visible_to",
    "*.has_*permission",
    "market.admin.site.*.login",
    "market.api.admission.Admission.on_execute",
    "market.api.context.Context.logged_in_user",
    "market.models.accounts.Actor.*",
    "market.models.accounts.User.*",
    "market.models.books.BookEntry.shows_prices_to",
    "market.models.events.audiences_of",
    "market.models.revocation.*",
    "market.services.accounts.*",
    "market.web.authentication.*",
    "market.web.pages.fully_logged_in",
    "market.web.second_factor.*",
    "market.web.subscribers.*",
)
# Elsewhere, a guard is a condition that speaks of these, or that ends in such a refusal.
SPEAKS_OF_RIGHTS = re.compile(
    r"\.(is_operator|is_staff|is_administrator|read_only|sees|trades_for|user\b(?!\.))"
    r"|actor\.(memberships|token)|pending_step|audiences_of"
)
REFUSES = re.compile(r"raise (Forbidden|PermissionDenied|Unauthenticated)")
# Or it is a question to the actor. Its mutant asks someone who may see and do everything.
QUESTIONS = "must_be_operator", "must_trade_for", "own", "sees", "trades_for"
SWITCH = "_guard_"


def asked(actor, guard):
    return actor if guard else type(actor).command_line()


def guards(source, module):
    """The source, with nothing but its guards open to mutmut. None if it has no guard."""
    tree = ast.parse(source)
    for name, function in _functions(tree, module):
        _add_switches(function, _is_whole(name))
    tree.body.insert(0, statement(f"from {__name__} import asked"))
    text = ast.unparse(Undecorated().visit(tree))
    wanted = {
        node.lineno
        for name, function in _functions(ast.parse(text), module)
        for node in ast.walk(function)
        if isinstance(node, ast.stmt) and _is_guard(node, _is_whole(name))
    }
    return only_lines(text, wanted) if wanted else None


def _functions(tree, path):
    for node in tree.body:
        if isinstance(node, ast.ClassDef):
            yield from _functions(node, f"{path}.{node.name}")
        elif isinstance(node, ast.FunctionDef | ast.AsyncFunctionDef):
            yield f"{path}.{node.name}", node


def _is_whole(name):
    return any(fnmatch(name, pattern) for pattern in WHOLE)


def _is_guard(node, is_whole):
    if isinstance(node, ast.If):
        refuses = REFUSES.match(ast.unparse(node.body[0]))
        return is_whole or refuses or SPEAKS_OF_RIGHTS.search(ast.unparse(node.test))
    return (is_whole and not isinstance(node, ast.Raise)) or ast.unparse(node).startswith(SWITCH)


def _add_switches(function, is_whole):
    """mutmut can drop an assignment and swap `and`, so each guard is given one of those."""
    switches = []

    def through_a_switch(actor, question):
        name = f"{SWITCH}{len(switches)}"
        switches.append(statement(f"{name} = {ast.unparse(question)!r}"))
        return ast.Call(ast.Name("asked"), [actor, ast.Name(name)], [])

    for node in list(ast.walk(function)):
        match node:
            case ast.If() if _is_guard(node, is_whole):
                node.test = ast.BoolOp(ast.And(), [node.test, ast.Constant(True)])
            case ast.Expr(ast.Call()) if is_whole:
                node.value = ast.BoolOp(ast.And(), [ast.Constant(True), node.value])
            case ast.Call(ast.Attribute(attr="visible_to")) if not is_whole:
                node.args[0] = through_a_switch(node.args[0], node)
            case ast.Attribute(actor, question) if question in QUESTIONS and not is_whole:
                if re.search(r"(actor|root|sender)$", ast.unparse(actor)):
                    node.value = through_a_switch(actor, node)
    after_the_docstring = int(ast.get_docstring(function) is not None)
    function.body[after_the_docstring:after_the_docstring] = switches
