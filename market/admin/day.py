"""The admin's first page: one Dispatch Day, as the operator watches it."""

from collections import Counter, defaultdict
from datetime import date

from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect
from django.template.response import TemplateResponse
from django.utils.http import urlencode
from django.views.decorators.http import require_POST

from market import models
from market.admin.base import actor_of, now_of
from market.errors import BadInput
from market.models.submissions import GREEK_KINDS, REAL_TIME_KINDS, UPDATE_KINDS, offer_name
from market.plumbing.ledger import seal_of
from market.rulebooks.grounds import Status
from market.rulebooks.periods import ONE_DAY, parse_day
from market.services.greece.days import DayRegistry
from market.services.greece.positions import Position, State, positions
from market.services.greece.real_time import declared
from market.services.greece.registry import Parameters
from market.services.greece.sealing import overdue_day
from market.services.notices.reminders import remind
from market.services.operating.installation import set_sealing_paused
from market.services.registry.readiness import lacking
from market.web.middleware import arrival_time

LATEST_REJECTIONS = 15


def asked_day(request: HttpRequest, parameters: Parameters) -> date:
    now = now_of(request)
    try:
        if text := request.GET.get("day"):
            return parse_day(text)
    except ValueError as error:
        raise BadInput(f"day: {error}.") from None
    return (overdue_day(parameters, now) or parameters.calendar.next_to_close(now)).day


def operators_day(request: HttpRequest) -> TemplateResponse:
    parameters = DayRegistry()
    day = asked_day(request, parameters)
    codes = models.Entity.objects.values_list("code", flat=True)
    found = positions(codes, day, actor=actor_of(request), now=arrival_time(request))
    owing = defaultdict(list)
    for position in found:
        if position.owing:
            mode = position.registration
            owing[mode.participant].append(
                (offer_name(mode.entity, mode.mode, position.product), _history_of(position))
            )
    entries = [(position.entry, position.outlook) for position in found if position.entry]
    rejections = models.Submission.objects.filter(
        day=day, status=Status.REJECTED, kind__in=[*GREEK_KINDS, *REAL_TIME_KINDS]
    )
    states = Counter(position.state for position in found)
    context = {
        "title": f"Dispatch Day {day}",
        "now": now_of(request),
        "gate": (gate := parameters.day(day)),
        "is_open": gate.gate_opens_at <= now_of(request) < gate.gate_closes_at,
        "before": day - ONE_DAY,
        "after": day + ONE_DAY,
        "book": models.Book.objects.filter(day=day).first(),
        "seal": seal_of(day),
        "states": [(state.lower(), state.replace("_", " "), states[state]) for state in State],
        "owing": sorted(owing.items()),
        "rejection_count": rejections.count(),
        "rejections": rejections.brief().order_by("-received_at")[:LATEST_REJECTIONS],
        "automatic": [pair for pair in entries if pair[0].is_automatic],
        "breaches": [pair for pair in entries if pair[0].is_breach],
        "outages": sorted(declared(day).items()),
        "updates": [
            (kind, models.Submission.objects.validated().filter(day=day, kind=kind).count())
            for kind in UPDATE_KINDS.values()
        ],
        "lacking": list(lacking(now_of(request))),
        "failed_mail": models.Mail.objects.exclude(attempts=0).count(),
        "applications": models.Approval.objects.filter(status=models.ApprovalStatus.APPLIED),
    }
    return TemplateResponse(request, "admin/market/day.html", context)


def _history_of(position: Position) -> str:
    mode = position.registration
    query = urlencode({"entity": mode.entity, "mode": mode.mode, "product": position.product})
    return f"/history/{position.day}?{query}"


@require_POST
def send_reminder(request: HttpRequest) -> HttpResponse:
    day = asked_day(request, Parameters())
    told = remind(day, arrival_time(request), request.POST.get("participant") or None)
    messages.success(request, f"Participants reminded: {told}.")
    return redirect(f"/admin/?day={day}")


@require_POST
def resume_sealing(request: HttpRequest) -> HttpResponse:
    set_sealing_paused(False)
    messages.success(request, "Sealing has resumed.")
    return redirect("admin:index")
