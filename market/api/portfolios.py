"""Many offers of either market in one request."""

from collections.abc import Sequence

from market import models
from market.api.context import Info
from market.api.declaring import described, field, input_type, output
from market.api.ireland.offer_data import ComplexOfferDataInput, SimpleOfferDataInput
from market.api.offers import CapacityOfferInput, EnergyOfferInput
from market.api.submissions import Submission, Verdict
from market.api.values import BasedOnInput
from market.errors import BadInput
from market.rulebooks.codes import code_key
from market.rulebooks.greece.curves import Offer
from market.rulebooks.proposals import BasedOn, Proposal
from market.services.offers import submitting, verdicts
from market.services.offers.offer_files import MAX_OFFERS


@input_type
class OfferInput:
    """Exactly one offer, of any kind."""

    energy: EnergyOfferInput | None = described("A Greek energy offer.", default=None)
    capacity: CapacityOfferInput | None = described("A Greek capacity offer.", default=None)
    complex_data: ComplexOfferDataInput | None = described("Irish complex data.", default=None)
    simple_data: SimpleOfferDataInput | None = described("Irish simple data.", default=None)
    based_on: BasedOnInput | None = described("The offer that it replaces.", default=None)


def _proposals(offers: Sequence[OfferInput]) -> list[Proposal]:
    if len(offers) > MAX_OFFERS:
        raise BadInput(f"offers: a request holds at most {MAX_OFFERS:,}.")
    proposals: list[Proposal] = []
    places: dict[object, int] = {}
    for index, offer in enumerate(offers):
        kinds = offer.energy, offer.capacity, offer.complex_data, offer.simple_data
        proposals += (given.as_rule() for given in kinds if given)
        if len(proposals) != index + 1:
            raise BadInput(
                f"offers[{index}]: give just one of energy, capacity, complexData and simpleData."
            )
        if isinstance(sent := proposals[-1], Offer):
            subject = code_key(sent.entity), code_key(sent.mode), sent.day, sent.product
            if (first := places.setdefault(subject, index)) != index:
                raise BadInput(
                    f"offers[{index}]: this would replace offers[{first}]; send just one."
                )
    return proposals


def _bases(offers: Sequence[OfferInput]) -> list[BasedOn | None]:
    return [offer.based_on.as_rule() if offer.based_on else None for offer in offers]


@output
class PortfolioQueries:
    @field(list[Verdict])
    def check_offers(root: None, info: Info, offers: list[OfferInput]) -> list[verdicts.Verdict]:
        """A dry run of `submitOffers`."""
        context = info.context
        found = submitting.check(
            _proposals(offers), actor=context.actor, at=context.now, based_on=_bases(offers)
        )
        return context.together(found)


@output
class PortfolioMutations:
    @field(list[Submission])
    def submit_offers(
        root: None, info: Info, offers: list[OfferInput], idempotency_key: str | None = None
    ) -> list[models.Submission]:
        """Submit many offers with one arrival time. Each gets its own verdict, in the order sent.

        They are stored together or not at all. A rejected one does not stop the others.
        """
        context = info.context
        rows = submitting.submit(
            _proposals(offers),
            actor=context.actor,
            channel=context.channel,
            received_at=context.now,
            idempotency_key=idempotency_key,
            based_on=_bases(offers),
        )
        return context.together(rows)
