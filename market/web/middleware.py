"""What every request gets: an id, a time of arrival, and a line in the log."""

import logging
import time
from collections.abc import Callable
from uuid import uuid4

from django.conf import settings
from django.db import OperationalError, connection
from django.http import HttpRequest, HttpResponse, HttpResponseBadRequest

from market.plumbing import clock
from market.plumbing.clock import Moment
from market.web.logs import request_id

ARRIVED_AT = "offerbook.arrived_at"
OUTAGE_SECONDS = 10
log = logging.getLogger("market.requests")
View = Callable[[HttpRequest], HttpResponse]


def arrival(get_response: View) -> View:
    def respond(request: HttpRequest) -> HttpResponse:
        arrived = request.META.setdefault(ARRIVED_AT, clock.local_time())
        request_id.set(identity := uuid4().hex)
        if "\0" in request.path or "%00" in request.META.get("QUERY_STRING", ""):
            return HttpResponseBadRequest("The address holds a NUL.", content_type="text/plain")
        response = get_response(request)
        response["X-Request-Id"] = identity
        if match := request.resolver_match:
            response.setdefault("Cache-Control", "no-store")
            facts = {
                "method": request.method,
                "route": match.view_name,
                "status": response.status_code,
                "ms": round((clock.local_time() - arrived) * 1000, 1),
                "user": request.META.get("offerbook.user"),
                "address": client_address(request),
            }
            log.info("request", extra={"facts": facts})
        return response

    return respond


def riding_out_an_outage(get_response: View) -> View:
    """What may be an offer waits a little for the database, and so keeps its time of arrival."""

    def respond(request: HttpRequest) -> HttpResponse:
        give_up_at = request.META[ARRIVED_AT] + OUTAGE_SECONDS
        while request.method == "POST" and not _is_connected() and clock.local_time() < give_up_at:
            time.sleep(0.1)
        return get_response(request)

    return respond


def _is_connected() -> bool:
    try:
        connection.cursor().close()
    except OperationalError:
        connection.close()
        return False
    return True


def arrival_time(request: HttpRequest) -> Moment:
    """When the server had all of the request, however long it then waited."""
    if "offerbook.moment" not in request.META:
        request.META["offerbook.moment"] = clock.read(request.META[ARRIVED_AT])
    moment: Moment = request.META["offerbook.moment"]
    return moment


def client_address(request: HttpRequest) -> str:
    """Only the last forwarded address is our own proxy's word."""
    forwarded = request.headers.get("X-Forwarded-For", "") if settings.BEHIND_PROXY else ""
    return forwarded.rpartition(",")[2].strip() or str(request.META.get("REMOTE_ADDR", ""))
