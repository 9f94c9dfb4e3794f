"""Who is asking: the holder of a bearer token, or a login that has passed its second factor."""

from django.http import HttpRequest, HttpResponse
from django.middleware.csrf import CsrfViewMiddleware
from django_otp.plugins.otp_totp.models import TOTPDevice

from market.errors import Forbidden, Refusal, Unauthenticated
from market.models import Actor, Installation, User
from market.services.accounts import tokens
from market.web import rate
from market.web.middleware import client_address

STATUSES = {
    "UNAUTHENTICATED": 401,
    "FORBIDDEN": 403,
    "CONFLICT": 409,
    "TOO_LARGE": 413,
    "RATE_LIMITED": 429,
    "UNAVAILABLE": 503,
}


def bearer(request: HttpRequest) -> Actor:
    scheme, _, secret = request.headers.get("Authorization", "").partition(" ")
    try:
        if scheme.lower() != "bearer" or not secret.strip():
            raise Unauthenticated("Send the header `Authorization: Bearer TOKEN`.")
        return _admitted(request, tokens.authenticate(secret.strip()))
    except Unauthenticated:
        rate.requests.admit(client_address(request))
        raise


def bearer_or_session(request: HttpRequest) -> Actor | None:
    if "Authorization" in request.headers:
        return bearer(request)
    if not isinstance(request.user, User) or pending_step(request):
        rate.requests.admit(client_address(request))
        return None
    csrf = CsrfViewMiddleware(lambda request: HttpResponse())
    if csrf.process_view(request, lambda request: HttpResponse(), (), {}):
        raise Forbidden("A logged-in request needs the header X-CSRFToken. Reload the page.")
    return _admitted(request, Actor.of(request.user))


def pending_step(request: HttpRequest) -> str | None:
    """The name of the page that a login has yet to pass."""
    user = request.user
    if not isinstance(user, User):
        return "login"
    if user.is_verified():  # type: ignore[attr-defined]
        return None
    if has_second_factor(user):
        return "code"
    return "second_factor" if needs_second_factor(user) else None


def has_second_factor(user: User) -> bool:
    return bool(TOTPDevice.objects.filter(user=user, confirmed=True).exists())


def needs_second_factor(user: User) -> bool:
    return user.is_operator and not Installation.objects.get().is_sandbox


def refused(response: HttpResponse, refusal: Refusal) -> HttpResponse:
    response.status_code = STATUSES.get(refusal.code, 400)
    if response.status_code == 401:
        response["WWW-Authenticate"] = "Bearer"
    if response.status_code in (429, 503):
        response["Retry-After"] = "60" if response.status_code == 429 else "1"
    return response


def _admitted(request: HttpRequest, actor: Actor) -> Actor:
    request.META["offerbook.user"] = actor.name
    rate.requests.admit(f"token {actor.token.pk}" if actor.token else f"user {actor.name}")
    return actor
