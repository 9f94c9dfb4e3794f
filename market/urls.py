from django.urls import path, re_path
from django.views.generic import RedirectView

from market.admin import site
from market.api import uploads
from market.api.view import graphql
from market.web import entsoe, health, pages, passwords, second_factor

PORTAL_VIEWS = (
    "board|editor|history|submissions|rejections|automatic|upload|notifications|registry|approvals"
    "|portfolio|feeds|ireland|account|api"
)

urlpatterns = [
    path("graphql", graphql, name="graphql"),
    path("graphql/", graphql, name="graphql_with_slash"),
    path("offers", uploads.offers, name="offers"),
    path("entsoe/bids", entsoe.bids, name="entsoe_bids"),
    path("healthz", health.alive, name="healthz"),
    path("readyz", health.ready, name="readyz"),
    path("metrics", health.metrics, name="metrics"),
    path("receipt-keys.pem", pages.receipt_keys, name="receipt_keys"),
    path("favicon.ico", RedirectView.as_view(url="/static/portal/icon.svg")),
    path("login/", passwords.login, name="login"),
    path("login/code/", second_factor.ask_for_code, name="code"),
    path("logout/", passwords.logout, name="logout"),
    path("second-factor/", second_factor.manage, name="second_factor"),
    path("password/", passwords.change, name="password_change"),
    path("password/reset/", passwords.reset, name="password_reset"),
    path("password/reset/<uidb64>/<token>/", passwords.choose, name="password_reset_confirm"),
    path("admin/", site.urls),
    re_path(rf"^(?:(?:{PORTAL_VIEWS})(?:/.*)?)?$", pages.portal, name="portal"),
]
