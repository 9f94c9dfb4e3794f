"""For load balancers and monitoring. All figures come from the database, so any server has all."""

from collections.abc import Iterator
from datetime import timedelta

from django.db import Error as DatabaseError
from django.db.models import Count
from django.http import HttpRequest, HttpResponse, JsonResponse
from django.views.decorators.http import require_safe
from prometheus_client import CONTENT_TYPE_LATEST, CollectorRegistry, generate_latest
from prometheus_client.core import CounterMetricFamily, GaugeMetricFamily, Metric

from market.errors import Refusal
from market.models import Book, BookEntry, Installation, Mail, Submission
from market.plumbing import clock, workers
from market.services.greece.registry import Parameters
from market.services.greece.sealing import overdue_day
from market.web.authentication import bearer, refused

SEAL_GRACE = timedelta(seconds=60)


@require_safe
def alive(request: HttpRequest) -> HttpResponse:
    return JsonResponse({"status": "ok"})


@require_safe
def ready(request: HttpRequest) -> HttpResponse:
    try:
        day = overdue_day(Parameters(), clock.read().market - SEAL_GRACE)
        paused = day and Installation.objects.get().sealing_paused
    except DatabaseError:
        return JsonResponse({"status": "The database does not answer."}, status=503)
    if day:
        why = " Sealing is paused." if paused else ""
        return JsonResponse({"status": f"The seal of {day.day} is overdue.{why}"}, status=503)
    return JsonResponse({"status": "ok"})


@require_safe
def metrics(request: HttpRequest) -> HttpResponse:
    try:
        bearer(request).must_be_operator()
    except Refusal as refusal:
        return refused(HttpResponse(str(refusal), "text/plain"), refusal)
    registry = CollectorRegistry(auto_describe=False)
    registry.register(_Market())
    return HttpResponse(generate_latest(registry), CONTENT_TYPE_LATEST)


class _Market:
    def collect(self) -> Iterator[Metric]:
        now, parameters = clock.read(), Parameters()
        submissions = CounterMetricFamily(
            "offerbook_submissions", "Submissions stored.", labels=["kind", "status"]
        )
        for *labels, count in Submission.objects.values_list("kind", "status").annotate(
            Count("kind")
        ):
            submissions.add_metric(labels, count)
        yield submissions
        overdue = overdue_day(parameters, now.market)
        late = now.market - overdue.gate_closes_at if overdue else timedelta()
        ahead = parameters.calendar.next_to_close(now.market).gate_closes_at - now.market
        living = workers.living()
        backlog = max((w.seen_at - w.drained_until for w in living), default=timedelta())
        entries = BookEntry.objects.filter(book=Book.objects.order_by("day").last())
        for name, text, value in [
            (
                "seal_overdue_seconds",
                "How long a day has waited for its seal.",
                late.total_seconds(),
            ),
            ("next_deadline_seconds", "Time to the next deadline.", ahead.total_seconds()),
            ("sealing_paused", "1 while paused.", Installation.objects.get().sealing_paused),
            ("workers", "Server processes alive.", len(living)),
            ("backlog_seconds", "Age of the oldest unanswered request.", backlog.total_seconds()),
            ("mail_waiting", "Messages to be sent.", Mail.objects.filter(given_up_at=None).count()),
            ("mail_given_up", "Messages given up.", Mail.objects.exclude(given_up_at=None).count()),
            ("automatic_offers", "In the latest book.", entries.filter(is_automatic=True).count()),
            ("breaches", "In the latest book.", entries.filter(is_breach=True).count()),
        ]:
            yield GaugeMetricFamily(f"offerbook_{name}", text, value=float(value))
