"""What `submit_offers` and `check_offers` share: reading the file, and telling the verdicts."""

import sys
from collections.abc import Iterable, Sequence
from datetime import datetime
from decimal import Decimal
from typing import Any

from django.utils import timezone

from market.management.base import REJECTED, MarketCommand, printable
from market.models import Submission
from market.models.submissions import offer_name
from market.rulebooks.greece.availability import Declaration
from market.rulebooks.greece.curves import Curve, Offer
from market.rulebooks.grounds import Ground, Status
from market.rulebooks.ireland.offer_data import PriceCurve
from market.rulebooks.numbers import plain, trimmed
from market.rulebooks.periods import day_in_words
from market.rulebooks.proposals import Proposal, spans_of
from market.services.offers.offer_files import OfferFile, Unreadable
from market.services.offers.verdicts import Verdict

Result = Verdict | Submission


class OfferCommand(MarketCommand):
    """For an ENTSO-E document, standard output is its acknowledgement, and the rest goes aside."""

    def handle(self, *args: Any, **options: Any) -> None:
        try:
            offers, results, now = self.judge(**options)
        except Unreadable as unreadable:
            if not options["json"]:
                self.stdout.write(unreadable.acknowledgement(timezone.now()).decode())
            raise
        for line in (*offers.account, *(f"Note: {note}" for note in offers.notes)):
            self.remark(line)
        for offer in offers.offers:
            self.remark(_as_read(offer.proposal))
        if options["json"]:
            self.print_json(offers.report(results))
        else:
            if offers.bid_document:
                self.stdout.write(offers.acknowledgement(results, now).decode())
            self._tell(results, aside=bool(offers.bid_document))
        if any(result.grounds for result in results):
            sys.exit(REJECTED)

    def judge(self, **options: Any) -> tuple[OfferFile, Sequence[Result], datetime]:
        raise NotImplementedError

    def _tell(self, results: Sequence[Result], *, aside: bool) -> None:
        tell = self.remark if aside else self.say
        for result in results:
            paint = self.style.ERROR if result.grounds else self.style.SUCCESS
            name = offer_name(result.entity, result.mode, result.kind)
            line = f"{paint(f'{result.status:<9}')}  {printable(name)}, {day_in_words(result.day)}"
            (self.stderr if aside else self.stdout).write(line, style_func=str)
            for ground in result.grounds:
                tell(f"    {ground.code} (Article {ground.article}) {_placed(ground)}")
            for warning in result.warnings:
                tell(f"    warning {warning.code} {_placed(warning)}")
        rejected = sum(result.status == Status.REJECTED for result in results)
        stored = "" if isinstance(results[0], Submission) else " Nothing was submitted."
        tell(f"\n{len(results) - rejected} validated, {rejected} rejected.{stored}")


def _as_read(proposal: Proposal) -> str:
    """Enough of its periods, quantities and prices for a misreading to show."""

    def extent(values: Iterable[Decimal | int]) -> str:
        ordered = sorted(map(Decimal, values))
        return " to ".join(dict.fromkeys(plain(trimmed(n)) for n in ordered[:1] + ordered[-1:]))

    periods = [p for span in spans_of(proposal) for p in (span.from_period, span.to_period)]
    if isinstance(proposal, Declaration):
        lacking = extent(one.unavailable_mw for one in proposal.ranges)
        return f"Read {proposal.entity}: periods {extent(periods)}, {lacking} MW unavailable."
    curves: Sequence[Curve | PriceCurve]
    if isinstance(proposal, Offer):
        name, curves = f"{proposal.entity} {proposal.mode}".strip(), proposal.curves
    else:
        name, curves = proposal.unit, (proposal.inc, proposal.dec)
    quantities = extent(n for curve in curves for n in curve.quantities)
    prices = extent(n for curve in curves for n in curve.prices)
    when = f"periods {extent(periods)}, " if periods else ""
    return (
        f"Read {name}: {when}{quantities} MW, prices {prices}."
        if prices
        else f"Read {name}: no steps."
    )


def _placed(ground: Ground) -> str:
    return f"{ground} [{ground.rows}]" if ground.rows else str(ground)
