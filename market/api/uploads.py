"""POST /offers: an offer file as the body, and the verdicts as JSON."""

from collections.abc import Sequence
from contextlib import suppress

import msgspec
from django.core.exceptions import RequestDataTooBig
from django.http import HttpRequest, HttpResponse
from django.utils.http import parse_header_parameters
from django.views.decorators.csrf import csrf_exempt
from django.views.decorators.http import require_POST

from market.api.execution import masked, refusal_error
from market.errors import BadInput, Refusal, TooLarge
from market.formats.files import File
from market.models import Channel, Submission
from market.services.offers.offer_files import OfferFile
from market.services.offers.submitting import must_be_trader
from market.services.offers.verdicts import Verdict
from market.web.authentication import STATUSES, bearer, refused
from market.web.middleware import arrival_time


@csrf_exempt
@require_POST
def offers(request: HttpRequest) -> HttpResponse:
    try:
        actor, is_dry_run = bearer(request), _is_dry_run(request)
        if not is_dry_run:
            must_be_trader(actor)
        now, read = arrival_time(request).market, OfferFile.read(_file(request), actor)
        key = request.headers.get("Idempotency-Key")
        results: Sequence[Verdict | Submission] = (
            read.check(actor=actor, at=now)
            if is_dry_run
            else read.submit(actor=actor, channel=Channel.API, at=now, idempotency_key=key)
        )
        return _json(read.report(results), 422 if any(one.grounds for one in results) else 200)
    except Refusal as refusal:
        return refused(_json({"errors": [refusal_error(refusal)]}, 400), refusal)
    except Exception as error:
        told = masked(error)
        return _json({"errors": [told]}, STATUSES.get(told["extensions"]["code"], 500))


def _is_dry_run(request: HttpRequest) -> bool:
    """Strictly, since a misspelt dry run would be a real submission."""
    given = [(name, value.lower()) for name, values in request.GET.lists() for value in values]
    if given not in ([], [("dry_run", "true")], [("dry_run", "false")]):
        raise BadInput("The only parameter is dry_run, which is true or false.")
    return given == [("dry_run", "true")]


def _file(request: HttpRequest) -> File:
    if request.content_type == "multipart/form-data":
        raise BadInput("Send the file itself as the body, as `curl --data-binary @FILE` does.")
    disposition = request.headers.get("Content-Disposition", "")
    # Headers reach us as Latin-1, and curl sends a name as it was typed.
    with suppress(UnicodeError):
        disposition = disposition.encode("latin-1").decode()
    _, stated = parse_header_parameters(disposition)
    try:
        body = request.body
    except RequestDataTooBig:
        raise TooLarge("The file is larger than the limit of 20 MB.") from None
    if body[:1].isalpha() and b"\n" not in body and b"\r" not in body:
        raise BadInput("The body is a single line. Use `curl --data-binary`; `-d` drops line ends.")
    return File(stated.get("filename") or "offers", body)


def _json(body: object, status: int) -> HttpResponse:
    return HttpResponse(msgspec.json.encode(body) + b"\n", "application/json", status)
