"""Settings that are worked out from environment variables."""

import os
from contextlib import suppress
from pathlib import Path
from typing import Any
from urllib.parse import SplitResult, parse_qsl, unquote, urlsplit

import dj_database_url
from stdnum.eu import eic

from market.errors import BadInput

LOCK_WAIT_SECONDS = 120
# So that a cut link is noticed within 8 seconds, whether we are sending or waiting.
LIBPQ_DEFAULTS = {
    "connect_timeout": 2,
    "keepalives_idle": 3,
    "keepalives_interval": 1,
    "keepalives_count": 5,
    "tcp_user_timeout": 8000,
}


def sqlite_database(home: Path) -> dict[str, Any]:
    return {
        "ENGINE": "django.db.backends.sqlite3",
        "NAME": home / "offerbook.sqlite3",
        "CONN_MAX_AGE": None,
        "OPTIONS": {
            # FULL syncs the log at each commit: an acknowledged offer survives a power cut.
            "init_command": "PRAGMA journal_mode=WAL; PRAGMA synchronous=FULL",
            "transaction_mode": "IMMEDIATE",
            "timeout": LOCK_WAIT_SECONDS,
        },
    }


def database(home: Path) -> dict[str, Any]:
    url = os.environ.get("DATABASE_URL")
    if not url:
        return sqlite_database(home)
    advice = "DATABASE_URL must look like postgresql://user:password@host:5432/name"
    try:
        config: dict[str, Any] = dict(dj_database_url.parse(url, conn_health_checks=True))
    except ValueError:
        raise BadInput(advice) from None
    if config["ENGINE"] != "django.db.backends.postgresql":
        raise BadInput(advice)
    options = LIBPQ_DEFAULTS | config.get("OPTIONS", {})
    # Read again as text, since a password of 007 is not the number 7.
    options |= {k: v for k, v in parse_qsl(urlsplit(url).query) if k in ("user", "password")}
    # So that PostgreSQL plans each of a submission's queries once, and not each time.
    options |= {"server_side_binding": True, "prepare_threshold": 3}
    # Each thread keeps a connection. A pool would back off in an outage, and come back late.
    config |= {"OPTIONS": options, "CONN_MAX_AGE": None}
    return config


def public_address() -> dict[str, Any]:
    """With an https address, the server trusts the proxy before it and insists on TLS."""
    hosts = ["localhost", "127.0.0.1", "[::1]"]
    address = os.environ.get("OFFERBOOK_URL", "").rstrip("/")
    if not address:
        return {"ALLOWED_HOSTS": hosts}
    url = _split(address, ("http", "https"), "OFFERBOOK_URL", "https://offers.example.org")
    config = {
        "PUBLIC_URL": address,
        "ALLOWED_HOSTS": [url.hostname, *hosts],
        "CSRF_TRUSTED_ORIGINS": [address],
    }
    if url.scheme == "http":
        return config
    return config | {
        "BEHIND_PROXY": True,
        "SECURE_PROXY_SSL_HEADER": ("HTTP_X_FORWARDED_PROTO", "https"),
        "SECURE_SSL_REDIRECT": True,
        "SECURE_REDIRECT_EXEMPT": ["^healthz$", "^readyz$", "^metrics$"],
        "SECURE_HSTS_SECONDS": 365 * 24 * 60 * 60,
        "SECURE_HSTS_INCLUDE_SUBDOMAINS": True,
        "SECURE_HSTS_PRELOAD": True,
        "SESSION_COOKIE_SECURE": True,
        "CSRF_COOKIE_SECURE": True,
    }


def mail() -> dict[str, Any]:
    address = os.environ.get("OFFERBOOK_SMTP_URL")
    if not address:
        return {}
    ports = {"smtp": 25, "smtp+starttls": 587, "smtps": 465}
    example = "smtp+starttls://user:password@mail.example.org:587"
    url = _split(address, tuple(ports), "OFFERBOOK_SMTP_URL", example)
    if not os.environ.get("OFFERBOOK_URL"):
        raise BadInput("E-mail holds links, so OFFERBOOK_SMTP_URL needs OFFERBOOK_URL too.")
    sender = f"offerbook@{urlsplit(os.environ['OFFERBOOK_URL']).hostname}"
    return {
        "EMAIL_HOST": url.hostname,
        "EMAIL_PORT": url.port or ports[url.scheme],
        "EMAIL_HOST_USER": unquote(url.username or ""),
        "EMAIL_HOST_PASSWORD": unquote(url.password or ""),
        "EMAIL_USE_TLS": url.scheme == "smtp+starttls",
        "EMAIL_USE_SSL": url.scheme == "smtps",
        "DEFAULT_FROM_EMAIL": os.environ.get("OFFERBOOK_MAIL_FROM", sender),
    }


def operator() -> dict[str, Any]:
    code = os.environ.get("OFFERBOOK_EIC")
    if code and not eic.is_valid(code):
        raise BadInput("OFFERBOOK_EIC must be an EIC code with a right check character.")
    return {"OPERATOR_EIC": code} if code else {}


def _split(address: str, schemes: tuple[str, ...], name: str, example: str) -> SplitResult:
    with suppress(ValueError):
        url = urlsplit(address)
        if url.scheme in schemes and url.hostname and not url.path and url.port != 0:
            return url
    raise BadInput(f"{name} must look like {example}")
