"""Which code decides who may see or do what, and the mutants that switch a guard off.

Decorators, URL patterns and settings are out of mutmut's reach. tests/access/test_routes.py has those.
"""

import ast
import re
from fnmatch import fnmatch

from tests.mutation.rewriting import Undecorated, only_lines, statement

# These are guards from their first line to their last.
WHOLE = (
    "*.visible_to",
    "*.has_*permission",
    "market.admin.accounts.TokenAdmin.revoke",
    "market.admin.accounts.UserAdmin.forget_second_factor",
    "market.admin.base.actor_of",
    "market.admin.site.*.login",
    "market.api.admission.Admission.on_execute",
    "market.api.context.Context.logged_in_user",
    "market.api.streaming.event_stream",
    "market.api.values._readable",
    "market.api.view._allowed",
    "market.formats.recovery_codes.*",
    "market.management.commands.create_operator.*.handle",
    "market.management.commands.create_token.*.handle",
    "market.management.commands.reset_login.*.handle",
    "market.models.accounts.Actor.*",
    "market.models.accounts.User.*",
    "market.models.books.BookEntry.shows_prices_to",
    "market.models.events.audience*_of",
    "market.models.revocation.*",
    "market.services.accounts.*",
    "market.services.greece.judging._Court._own*",
    "market.services.greece.reviews.review",
    "market.services.notices.notifications._mail",
    "market.services.offers.documents._sent",
    "market.services.offers.documents.fetch",
    "market.services.offers.documents.readable",
    "market.services.offers.documents.store_evidence",
    "market.services.offers.offer_files._party_objections",
    "market.services.offers.submitting.must_be_trader",
    "market.web.authentication._admitted",
    "market.web.authentication.bearer*",
    "market.web.authentication.*_second_factor",
    "market.web.authentication.pending_step",
    "market.web.middleware.client_address",
    "market.web.pages.fully_logged_in",
    "market.web.passwords.ResetForm.*",
    "market.web.second_factor.*",
    "market.web.streams.Streams._read_for",
    "market.web.subscribers.no_longer_admitted",
)
# But for these lines in them, which tell, draw or count.
INCIDENTAL = re.compile(
    r"raise |self\.(message_user|log_change)\(|segno\.|limits\.|offerbook\.user"
)
# These speak of the user only to say who it was.
NO_GUARDS = "*.Actor.name", "*.Context.channel", "*.Submission.sender"
# Elsewhere, a guard is a condition that speaks of these, or that ends in such a refusal.
SPEAKS_OF_RIGHTS = re.compile(
    r"\.(is_operator|is_staff|is_administrator|read_only|sees|trades_for|user\b(?!\.))"
    r"|(actor|sender)\.(memberships|token)|pending_step|audiences_of"
    r"|shows_prices_to|priced_by|_readable\b|participant_id == owners"
)
REFUSES = re.compile(r"raise (Forbidden|PermissionDenied|Unauthenticated)")
# Or it is a question to the actor, or about one. Its mutant asks someone who may do everything.
QUESTIONS = "must_be_operator", "must_trade_for", "own", "sees", "trades_for"
ACTOR = re.compile(r"(actor|root|sender|bearer\(request\))$")
ASKED_ABOUT_AN_ACTOR = re.compile(r"(\.visible_to|\.shows_prices_to|^must_be_trader)$")
# Or it is one of these terms of a `filter`, which its mutant leaves out.
TERMS = "user", "priced_by"
SWITCH = "_guard_"


def asked(actor, guard):
    return actor if guard else type(actor).command_line()


def decided(test, not_always, not_never):
    return not not_always or (not_never and test)


def guards(source, module):
    """The source, with nothing but its guards open to mutmut. None if it has no guard."""
    tree = ast.parse(source)
    for name, function in _functions(tree, module):
        _add_switches(function, _is_whole(name))
    tree.body.insert(0, statement(f"from {__name__} import asked, decided"))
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
            name = f"{path}.{node.name}"
            if not any(fnmatch(name, pattern) for pattern in NO_GUARDS):
                yield name, node


def _is_whole(name):
    return any(fnmatch(name, pattern) for pattern in WHOLE)


def _speaks_of_rights(node):
    return SPEAKS_OF_RIGHTS.search(ast.unparse(node))


def _is_guard(node, is_whole):
    if isinstance(node, ast.If):
        return is_whole or REFUSES.match(ast.unparse(node.body[0])) or _speaks_of_rights(node.test)
    line = ast.unparse(node).partition("\n")[0]
    return line.startswith(SWITCH) or (is_whole and not INCIDENTAL.search(line))


def _add_switches(function, is_whole):
    """mutmut can drop an assignment and swap `and`, so each guard is given one of those."""
    switches = []

    def switch(label):
        name = f"{SWITCH}{len(switches)}"
        switches.append(statement(f"{name} = {label!r}"))
        return ast.Name(name)

    def anyone(actor, question):
        return ast.Call(ast.Name("asked"), [actor, switch(ast.unparse(question))], [])

    def forced(test):
        always, never = (switch(f"{way} {ast.unparse(test)}") for way in ("always", "never"))
        return ast.Call(ast.Name("decided"), [test, always, never], [])

    def optional(term):
        given = ast.Dict([ast.Constant(term.arg)], [term.value])
        return ast.keyword(None, ast.IfExp(switch(ast.unparse(term)), given, ast.Dict([], [])))

    for node in list(ast.walk(function)):
        match node:
            case ast.If() if _is_guard(node, is_whole):
                node.test = ast.BoolOp(ast.And(), [node.test, ast.Constant(True)])
            case ast.Expr(ast.Call()) if is_whole:
                node.value = ast.BoolOp(ast.And(), [ast.Constant(True), node.value])
            case ast.comprehension():
                node.ifs = [forced(t) if is_whole or _speaks_of_rights(t) else t for t in node.ifs]
            case _ if is_whole:
                pass
            case ast.IfExp() if _speaks_of_rights(node):
                node.test = forced(node.test)
            case ast.Call(called) if ASKED_ABOUT_AN_ACTOR.search(ast.unparse(called)):
                node.args[0] = anyone(node.args[0], node)
            case ast.Call(ast.Attribute(attr="filter")):
                node.keywords = [optional(k) if k.arg in TERMS else k for k in node.keywords]
            case ast.Attribute(actor, name) if name in QUESTIONS and ACTOR.search(
                ast.unparse(actor)
            ):
                node.value = anyone(actor, node)
    after_the_docstring = int(ast.get_docstring(function) is not None)
    function.body[after_the_docstring:after_the_docstring] = switches
