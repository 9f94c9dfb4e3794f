"""An installation, configured by the environment. docs/operating.md lists the variables."""

import secrets

from market.home import home_folder, stored_secret
from market.settings import environment
from market.settings.common import *  # noqa: F403

SECRET_KEY = stored_secret(home_folder() / "secret_key", lambda: secrets.token_urlsafe(50))
DATABASES = {"default": environment.database(home_folder())}
globals().update(environment.public_address(), **environment.mail(), **environment.operator())
