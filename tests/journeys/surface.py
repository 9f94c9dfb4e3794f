"""Print, as JSON, all that a program can name in the Offerbook that this Python has installed.

It looks at the running code, since a reader of source sees no fields of a msgspec Struct, no
flags and no routes.
"""

import inspect
import json
import os
import pkgutil
from enum import Enum
from importlib import import_module

import django
from django.core.management import get_commands, load_command_class
from django.db.models import Model
from django.urls import URLResolver, get_resolver

PACKAGES = ["rulebooks", "formats", "models", "services"]


def parameters(thing):
    try:
        found = inspect.signature(thing).parameters.values() if callable(thing) else ()
    except (TypeError, ValueError):
        return []
    return [
        {
            "name": p.name,
            "positional": p.kind in (p.POSITIONAL_ONLY, p.POSITIONAL_OR_KEYWORD),
            "required": p.default is p.empty and p.kind not in (p.VAR_POSITIONAL, p.VAR_KEYWORD),
        }
        for p in found
    ]


def python_names():
    for package in (import_module(f"market.{name}") for name in PACKAGES):
        below = pkgutil.walk_packages(package.__path__, f"{package.__name__}.")
        moved = getattr(getattr(package, "former_names", None), "MOVED", ())
        for module in [package, *map(import_module, [*(found.name for found in below), *moved])]:
            for name, thing in vars(module).items():
                path = f"{module.__name__}.{name}"
                if not name.startswith("_"):
                    yield path, parameters(thing), is_own(module, name, thing)
                    yield from members(path, thing, module)


def is_own(module, name, thing):
    """As against what the module imports for its own use."""
    if name in getattr(module, "__all__", ()):
        return True
    if inspect.isclass(thing) or inspect.isroutine(thing):
        return thing.__module__ == module.__name__
    source = inspect.getsource(module) if hasattr(module, "__file__") else ""
    return any(f"\n{name}{sign}" in source for sign in (" = ", ", ", ": "))


def members(path, thing, module):
    if inspect.isclass(thing) and thing.__module__.startswith("market."):
        ours = [base for base in thing.__mro__ if base.__module__.startswith("market.")]
        names = {name for base in ours for name in vars(base) if not name.startswith("_")}
        if issubclass(thing, Enum):
            names |= set(thing.__members__)
        if issubclass(thing, Model) and thing._meta.abstract:
            names = set()
        for name in names:
            member = getattr(thing, name, None)
            signature = parameters(member) if inspect.isroutine(member) else []
            yield f"{path}.{name}", signature, thing.__module__ == module.__name__


def commands():
    for name in (name for name, app in get_commands().items() if app == "market"):
        actions = load_command_class("market", name).create_parser("offerbook", name)._actions
        arguments = [
            {"name": flag, "positional": not action.option_strings, "required": action.required}
            for action in actions
            for flag in action.option_strings or [action.dest]
        ]
        yield f"offerbook {name}", arguments, True
        for action in actions:
            for choice in action.choices or ():
                yield f"offerbook {name} {action.dest}={choice}", [], True


def routes(resolver, prefix="/"):
    for entry in resolver.url_patterns:
        if isinstance(entry, URLResolver):
            yield from routes(entry, f"{prefix}{entry.pattern}")
        elif entry.name == "portal":
            views = import_module("market.urls").PORTAL_VIEWS.split("|")
            yield from ((f"/{view}", [], True) for view in views)
        else:
            yield f"{prefix}{entry.pattern}", [], True


if __name__ == "__main__":
    os.environ["DJANGO_SETTINGS_MODULE"] = "market.settings.offline"
    django.setup()
    found = [*python_names(), *commands(), *routes(get_resolver())]
    print(json.dumps({name: {"parameters": given, "own": own} for name, given, own in found}))
