"""The second factor: a TOTP app, with recovery codes for when it is lost."""

import base64

import django_otp
import segno
from django import forms
from django.contrib.auth.decorators import login_required
from django.db import transaction
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.utils.http import url_has_allowed_host_and_scheme
from django_otp.plugins.otp_static.models import StaticDevice, StaticToken
from django_otp.plugins.otp_totp.models import TOTPDevice

from market.formats.recovery_codes import new_code, stored_form
from market.models import User
from market.web.authentication import has_second_factor, needs_second_factor, pending_step

RECOVERY_CODES = 10
WRONG = "That code is not right. Wait a moment, and try the next one."


class CodeForm(forms.Form):
    code = forms.CharField(
        max_length=30,
        widget=forms.TextInput({"autocomplete": "one-time-code", "autofocus": True}),
    )

    def clean_code(self) -> str:
        return "".join(self.cleaned_data["code"].split()).lower()


@login_required
def ask_for_code(request: HttpRequest) -> HttpResponse:
    form = CodeForm(request.POST or None)
    if pending_step(request) != "code":
        return redirect(_destination(request))
    if form.is_valid():
        if _verified(request, form.cleaned_data["code"]):
            return redirect(_destination(request))
        form.add_error("code", WRONG)
    return render(request, "account/code.html", {"form": form})


@login_required
def manage(request: HttpRequest) -> HttpResponse:
    """Turn it on; or, with a current code, renew the recovery codes or turn it off."""
    user = request.user
    if pending_step(request) == "code" or not isinstance(user, User):
        return redirect("code")
    form = CodeForm(request.POST or None)
    context: dict[str, object] = {"form": form, "required": needs_second_factor(user)}
    if has_second_factor(user):
        if form.is_valid() and _verified(request, form.cleaned_data["code"]):
            if "turn_off" in request.POST:
                forget(user)
                return redirect("/account")
            return _show_recovery_codes(request, user)
    else:
        device = _enrolling(request, user)
        if form.is_valid() and device.verify_token(form.cleaned_data["code"]):
            device.confirmed = True
            device.save()
            django_otp.login(request, device)
            return _show_recovery_codes(request, user)
        context["key"] = base64.b32encode(device.bin_key).decode()
        context["qr"] = segno.make(device.config_url).svg_inline(
            scale=4, light="#fff", title="QR code for your authenticator app"
        )
    if form.is_valid():
        form.add_error("code", WRONG)
    return render(request, "account/second_factor.html", context)


@transaction.atomic
def forget(user: User) -> None:
    TOTPDevice.objects.filter(user=user).delete()
    StaticDevice.objects.filter(user=user).delete()


def _enrolling(request: HttpRequest, user: User) -> TOTPDevice:
    """A key for this login alone, so that one glimpsed in another login is of no use."""
    devices = TOTPDevice.objects.filter(user=user, confirmed=False)
    device = devices.filter(pk=request.session.get("enrolling")).first()
    if device is None:
        devices.delete()
        device = TOTPDevice.objects.create(user=user, name="app", confirmed=False)
        request.session["enrolling"] = device.pk
    return device


def _verified(request: HttpRequest, code: str) -> bool:
    kind = TOTPDevice if len(code) <= 6 else StaticDevice
    device = kind.objects.filter(user=request.user, confirmed=True).first()
    if device is None:
        return False
    token = code if kind is TOTPDevice else stored_form(code, device.user_id)
    if not django_otp.verify_token(request.user, device.persistent_id, token):
        return False
    request.session.cycle_key()
    django_otp.login(request, device)
    return True


def _show_recovery_codes(request: HttpRequest, user: User) -> HttpResponse:
    codes = [new_code() for _ in range(RECOVERY_CODES)]
    hashes = [stored_form(code, user.pk) for code in codes]
    with transaction.atomic():
        device = StaticDevice.objects.get_or_create(user=user, name="recovery")[0]
        device.token_set.all().delete()
        StaticToken.objects.bulk_create(StaticToken(device=device, token=one) for one in hashes)
    context = {"codes": codes, "next": _destination(request)}
    return render(request, "account/recovery_codes.html", context)


def _destination(request: HttpRequest) -> str:
    wanted = request.GET.get("next", "")
    is_ours = wanted.startswith("/") and url_has_allowed_host_and_scheme(wanted, allowed_hosts=None)
    return wanted if is_ours else "/"
