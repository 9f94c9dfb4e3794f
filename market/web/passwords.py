"""Logging in, and changing or resetting a password: Django's own views, in our pages."""

from contextlib import suppress
from typing import Any

from django.contrib.auth import views
from django.contrib.auth.forms import PasswordResetForm
from django.urls import reverse_lazy

from market.errors import TooMany
from market.plumbing import outbox
from market.services.accounts import members
from market.web import rate
from market.web.pages import fully_logged_in


class ResetForm(PasswordResetForm):
    def save(self, *args: Any, **kwargs: Any) -> None:
        for user in self.get_users(self.cleaned_data["email"]):
            self._send_link(user)

    def _send_link(self, user: Any) -> None:
        text = (
            f"To choose a new password for {user}, open this link within three days:\n\n"
            f"{members.password_link(user)}\n\nIf you did not ask for it, do nothing."
        )
        # Past the limit the page says the same, so that it never tells who has an account.
        with suppress(TooMany):
            rate.password_resets.admit(user.email)
            if outbox.is_configured():
                outbox.post([(user.email, "Choose a new password", text)])


def _page(title: str, button: str) -> dict[str, Any]:
    return {
        "template_name": "account/form.html",
        "extra_context": {"title": title, "button": button},
    }


login = views.LoginView.as_view(template_name="account/login.html")
logout = views.LogoutView.as_view()
change = fully_logged_in(
    views.PasswordChangeView.as_view(
        success_url="/account?changed=password", **_page("Change your password", "Change password")
    )
)
reset = views.PasswordResetView.as_view(
    form_class=ResetForm,
    template_name="account/reset.html",
    success_url="/password/reset/?sent=1",
)
choose = views.PasswordResetConfirmView.as_view(
    success_url=reverse_lazy("login"), **_page("Choose a password", "Save password")
)
