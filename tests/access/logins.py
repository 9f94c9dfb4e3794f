"""Short ways through the pages of a login."""

import re

from django.test import Client
from django_otp.oath import totp
from django_otp.plugins.otp_totp.models import TOTPDevice

from tests import kit

ME = "{ me { username } }"
NEW_PASSWORD = "another long password"
NEW = {"new_password1": NEW_PASSWORD, "new_password2": NEW_PASSWORD}


def log_in(name, password=kit.PASSWORD, **request):
    client = Client()
    form = {"username": name, "password": password}
    return client, client.post("/login/", form, follow=True, **request)


def where(response):
    return response.request["PATH_INFO"]


def is_in(client):
    return kit.Api(client).post(ME).status_code == 200


def choose_password(link):
    client = Client()
    return client.post(where(client.get(link, follow=True)), NEW).status_code


def current_code(name="trader", drift=0):
    return f"{totp(TOTPDevice.objects.get(user__username=name).bin_key, drift=drift):06}"


def recovery_codes(page):
    return re.findall(r"\b[0-9a-f]{12}\b", page.text)


def enrol(client, name="trader"):
    """Turns the second factor on, and returns the recovery codes."""
    client.get("/second-factor/")
    return recovery_codes(client.post("/second-factor/", {"code": current_code(name)}))
