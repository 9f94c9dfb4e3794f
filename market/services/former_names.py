"""The modules that format 1 had here, for programs that still import them by those names."""

import sys
from importlib import import_module
from importlib.abc import Loader, MetaPathFinder
from importlib.machinery import ModuleSpec
from types import ModuleType

_HOMES = {
    "plumbing": "clock locks outbox signing workers",
    "services.accounts": "members tokens",
    "services.notices": "notifications reminders",
    "services.offers": "documents offer_files submitting verdicts",
    "services.operating": "backups installation verifying",
    "services.registry": "editing loading",
}
# Each former module, and those that now hold its names.
MOVED = {
    f"market.services.{name}": [f"market.{home}.{name}"]
    for home, names in _HOMES.items()
    for name in names.split()
}
MOVED["market.services.clock"].append("market.services.operating.sandbox")
MOVED["market.services.greece.amendments"] = ["market.services.registry.amendments"]


class _Forwarder(MetaPathFinder, Loader):
    def find_spec(self, fullname: str, *_: object, **__: object) -> ModuleSpec | None:
        return ModuleSpec(fullname, self) if fullname in MOVED else None

    def exec_module(self, module: ModuleType) -> None:
        for home in map(import_module, MOVED[module.__name__]):
            vars(module).update({n: v for n, v in vars(home).items() if not n.startswith("_")})


def install() -> None:
    sys.meta_path.append(_Forwarder())
