"""Files in and out of the admin, and the calculation of an Irish day."""

import base64
import binascii
from io import BytesIO

from django import forms
from django.contrib import messages
from django.http import FileResponse, HttpRequest, HttpResponse
from django.shortcuts import redirect
from django.template.response import TemplateResponse

from market.admin.base import actor_of, now_of
from market.errors import Refusal
from market.formats.archives import unpacked
from market.formats.market_file import read_market_file
from market.formats.readings import Reading
from market.formats.semo import read_report
from market.formats.tables.registry import read_registry_table
from market.formats.text import beginning
from market.services.ireland.calculating import calculate_day
from market.services.ireland.recording import record
from market.services.offers import documents
from market.services.registry.editing import validate_time
from market.services.registry.loading import load_market

PAGE = "admin/market/upload.html"


class UploadForm(forms.Form):
    file = forms.FileField()


class DayForm(forms.Form):
    day = forms.DateField(
        label="Trading Day", widget=forms.DateInput({"type": "date"}), validators=[validate_time]
    )


def load_registry(request: HttpRequest) -> HttpResponse:
    """First a preview, which carries the file back in its form; then the same load, for good."""
    confirmed = "previewed" in request.POST
    form = (
        UploadForm(request.POST, request.FILES)
        if request.method == "POST" and not confirmed
        else UploadForm()
    )
    context = {
        "title": "Load entities",
        "button": "Preview",
        "help": "A market file, or a spreadsheet with a row for each mode and date: entity, "
        "participant, kind, mode, valid_from, capacity_mw, technical_minimum_mw, and contributions "
        "such as afrr_up_mw. Nothing changes until you confirm.",
        "form": form,
    }
    if confirmed or form.is_valid():
        reading = Reading()
        try:
            content = (
                base64.b64decode(request.POST["previewed"])
                if confirmed
                else form.cleaned_data["file"].read()
            )
            is_json = beginning(unpacked(content)).startswith("{")
            market, places = (
                (read_market_file(content), {})
                if is_json
                else read_registry_table(content, reading)
            )
            edits = load_market(
                market,
                actor=actor_of(request),
                now=now_of(request),
                dry_run=not confirmed,
                places=places,
            )
        except (Refusal, binascii.Error) as error:
            return TemplateResponse(request, PAGE, context | {"problems": str(error).splitlines()})
        if confirmed:
            messages.success(request, f"Loaded, with {len(edits)} edits.")
            return redirect("admin:market_entity_changelist")
        context |= {
            "edits": edits,
            "reading": reading,
            "previewed": base64.b64encode(content).decode(),
        }
    return TemplateResponse(request, PAGE, context)


def load_report(request: HttpRequest) -> HttpResponse:
    form = UploadForm(request.POST, request.FILES) if request.method == "POST" else UploadForm()
    context: dict[str, object] = {
        "title": "Load a SEMO report",
        "button": "Load",
        "help": "Dispatch instructions, final physical notifications, imbalance prices, or their "
        "supporting information with the flags: the XML as published. A repeat changes nothing.",
        "form": form,
    }
    if form.is_valid():
        try:
            data = read_report(form.cleaned_data["file"].read())
            context["results"] = record(data, actor=actor_of(request)).lines()
        except Refusal as refusal:
            context["problems"] = refusal.problems
    return TemplateResponse(request, PAGE, context)


def calculate(request: HttpRequest) -> HttpResponse:
    form = DayForm(request.POST or None)
    context: dict[str, object] = {
        "title": "Calculate a Trading Day",
        "button": "Calculate",
        "help": "Prices and settles the day. After a correction, this makes a new version.",
        "form": form,
    }
    if form.is_valid():
        try:
            done = calculate_day(
                form.cleaned_data["day"], actor=actor_of(request), now=now_of(request)
            )
            context["results"] = [f"{done}.", *done.notes]
        except Refusal as refusal:
            context["problems"] = refusal.problems
    return TemplateResponse(request, PAGE, context)


def download(request: HttpRequest, uid: str) -> FileResponse:
    """Always as a download of no particular type, so that no browser shows or runs it."""
    file = documents.fetch(actor_of(request), uid)
    return FileResponse(
        BytesIO(file.content),
        as_attachment=True,
        filename=file.name,
        content_type="application/octet-stream",
    )
