"""The portal's one page, and the guard of every page that needs a finished login."""

from collections.abc import Callable
from functools import wraps
from typing import Any

from django.contrib.auth.views import redirect_to_login
from django.http import HttpRequest, HttpResponse
from django.http.response import HttpResponseBase
from django.shortcuts import render
from django.urls import reverse
from django.utils.functional import SimpleLazyObject
from django.views.decorators.csrf import ensure_csrf_cookie
from django.views.decorators.http import require_safe

from market.models import Installation
from market.plumbing import outbox, signing
from market.web.authentication import pending_step

AnyView = Callable[..., HttpResponseBase]


def fully_logged_in(view: AnyView) -> AnyView:
    @wraps(view)
    def guarded(request: HttpRequest, *args: Any, **kwargs: Any) -> HttpResponseBase:
        if step := pending_step(request):
            return redirect_to_login(request.get_full_path(), reverse(step))
        return view(request, *args, **kwargs)

    return guarded


@require_safe
@fully_logged_in
@ensure_csrf_cookie
def portal(request: HttpRequest) -> HttpResponse:
    return render(request, "portal.html")


@require_safe
def receipt_keys(request: HttpRequest) -> HttpResponse:
    return HttpResponse(signing.public_keys(), content_type="text/plain")


def market_context(request: HttpRequest) -> dict[str, object]:
    return {
        "installation": SimpleLazyObject(Installation.objects.get),
        "sends_mail": outbox.is_configured(),
    }
