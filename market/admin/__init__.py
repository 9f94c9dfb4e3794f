"""The operator's side: the Django admin, with the market's own pages in it."""

from market.admin import accounts, greece, ireland, records  # noqa: F401
from market.admin.site import site

__all__ = ["site"]
