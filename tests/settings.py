"""The installation's own settings, in a home that the tests throw away."""

import atexit
import os
import shutil
import tempfile

for name in [name for name in os.environ if name.startswith("OFFERBOOK_")]:
    del os.environ[name]
os.environ["OFFERBOOK_HOME"] = tempfile.mkdtemp(prefix="offerbook-tests-")
atexit.register(shutil.rmtree, os.environ["OFFERBOOK_HOME"])

from market.settings.stored import *  # noqa: E402, F403

PASSWORD_HASHERS = ["django.contrib.auth.hashers.MD5PasswordHasher"]
WHITENOISE_AUTOREFRESH = True
