"""An installation, configured by the environment. docs/operating.md lists the variables."""

import secrets

from market.home import home_folder, stored_secret
from market.settings.common import *  # noqa: F403
from market.settings.environment import database

HOME = home_folder()
SECRET_KEY = stored_secret(HOME / "secret_key", lambda: secrets.token_urlsafe(50))
DATABASES = {"default": database(HOME)}
ALLOWED_HOSTS = ["localhost", "127.0.0.1", "[::1]"]
