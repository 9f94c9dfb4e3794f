"""For commands that promise to need no database: a scratch one in memory, and no files."""

import secrets

from market.settings.common import *  # noqa: F403

SECRET_KEY = secrets.token_urlsafe(50)
DATABASES = {"default": {"ENGINE": "django.db.backends.sqlite3", "NAME": ":memory:"}}
