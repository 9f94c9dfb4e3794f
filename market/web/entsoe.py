"""POST /entsoe/bids: a ReserveBid document in, an Acknowledgement out."""

from django.core.exceptions import RequestDataTooBig
from django.db import InterfaceError, OperationalError
from django.http import HttpRequest, HttpResponse
from django.utils import timezone
from django.views.decorators.csrf import csrf_exempt
from django.views.decorators.http import require_POST

from market.errors import DATABASE_DOWN, Refusal, TooLarge, Unavailable
from market.formats.files import File
from market.models import Channel
from market.services.offers.offer_files import OfferFile, refusal_acknowledgement
from market.services.offers.submitting import must_be_trader
from market.web.authentication import bearer, refused
from market.web.middleware import arrival_time

XML = "application/xml; charset=utf-8"


@csrf_exempt
@require_POST
def bids(request: HttpRequest) -> HttpResponse:
    refusal: Refusal
    try:
        actor = bearer(request)
        must_be_trader(actor)
        now = arrival_time(request).market
        offers = OfferFile.read_bids(File("bids.xml", request.body), actor)
        rows = offers.submit(actor=actor, channel=Channel.ENTSOE, at=now)
        return HttpResponse(offers.acknowledgement(rows, now), XML)
    except Refusal as error:
        refusal = error
    except RequestDataTooBig:
        refusal = TooLarge("The document is larger than the limit of 20 MB.")
    except (OperationalError, InterfaceError):
        refusal = Unavailable(DATABASE_DOWN)
    return refused(HttpResponse(refusal_acknowledgement(refusal, timezone.now()), XML), refusal)
