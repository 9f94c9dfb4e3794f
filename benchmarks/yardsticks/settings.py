from market.settings.stored import *  # noqa: F403

INSTALLED_APPS = [*INSTALLED_APPS, "benchmarks.yardsticks"]  # noqa: F405
ROOT_URLCONF = "benchmarks.yardsticks.urls"
