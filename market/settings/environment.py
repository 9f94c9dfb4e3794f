"""Settings that are worked out from environment variables."""

import os
from pathlib import Path
from typing import Any

import dj_database_url

from market.errors import BadInput

REQUEST_THREADS = 4
BACKGROUND_THREADS = 3


def database(home: Path) -> dict[str, Any]:
    url = os.environ.get("DATABASE_URL")
    if not url:
        return {
            "ENGINE": "django.db.backends.sqlite3",
            "NAME": home / "offerbook.sqlite3",
            "CONN_MAX_AGE": None,
            "OPTIONS": {
                # FULL syncs the log at each commit: an acknowledged offer survives a power cut.
                "init_command": "PRAGMA journal_mode=WAL; PRAGMA synchronous=FULL",
                "transaction_mode": "IMMEDIATE",
                "timeout": 120,
            },
        }
    advice = "DATABASE_URL must look like postgresql://user:password@host:5432/name"
    try:
        config: dict[str, Any] = dict(dj_database_url.parse(url, conn_health_checks=True))
    except ValueError:
        raise BadInput(advice) from None
    if config["ENGINE"] != "django.db.backends.postgresql":
        raise BadInput(advice)
    options = config.setdefault("OPTIONS", {})
    options["pool"] = {
        "min_size": 1,
        "max_size": REQUEST_THREADS + BACKGROUND_THREADS,
        "timeout": 10,
    }
    options["options"] = f"{options.get('options', '')} -c synchronous_commit=on".strip()
    return config
