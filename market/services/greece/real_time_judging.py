"""What sets the verdicts on updates and declarations apart, once their mode is known."""

from dataclasses import replace
from datetime import datetime

from django.db.models import F

from market.models import BookEntry, Notification, Topic
from market.rulebooks.greece.availability import Declaration, declaration_grounds, lateness
from market.rulebooks.greece.calendar import DispatchDay
from market.rulebooks.greece.copying import DayBefore
from market.rulebooks.greece.curves import Product, Update
from market.rulebooks.greece.entities import Registration
from market.rulebooks.greece.slips import slips
from market.rulebooks.greece.validation import curve_grounds
from market.services.greece.days import DayRegistry
from market.services.offers.verdicts import Verdict


def judge_update(
    verdict: Verdict, update: Update, registry: DayRegistry, mode: Registration
) -> None:
    # Prices that were copied from a former owner set no bound, since the verdict would tell them.
    entry = BookEntry.objects.filter(
        book=update.day,
        entity=mode.entity,
        mode=mode.mode,
        product=Product.ENERGY,
        priced_by=F("participant"),
    ).first()
    sealed, day = entry.curves if entry else (), registry.day(update.day)
    terms = replace(
        registry.terms(mode, Product.ENERGY, update.day),
        process=update.process,
        sealed=() if day.prices_may_worsen else sealed,
    )
    verdict.terms = None if verdict.grounds else terms
    verdict.grounds += curve_grounds(update, terms)
    if not verdict.grounds:
        verdict.warnings += slips(
            update.level_curves(), Product.ENERGY, day, DayBefore(day, sealed)
        )


def judge_declaration(
    verdict: Verdict,
    declaration: Declaration,
    day: DispatchDay,
    mode: Registration,
    at: datetime | None,
) -> None:
    verdict.grounds += declaration_grounds(declaration, day, mode)
    if verdict.grounds:
        return
    verdict.warnings += lateness(day, at) if at else ()
    # Neither its figures nor its reason, since a notification may leave by e-mail.
    verdict.notifications += (
        Notification(
            participant_id=participant,
            topic=Topic.NON_AVAILABILITY,
            day=day.day,
            title=f"Availability declared: {f'{mode.entity} {mode.mode}'.strip()} for {day.day}",
            text="The day board shows what is available in each period.",
            path=f"/board/{day.day}",
        )
        for participant in (mode.participant, None)
    )
