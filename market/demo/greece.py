"""A made-up week of Greek trading, and a tomorrow with some work left to do."""

import random
from datetime import date, datetime, time, timedelta
from decimal import Decimal

from msgspec.structs import replace

from market.demo.fleet import PARTICIPANTS, fleet
from market.formats.files import File
from market.formats.market_file import MarketFile, ParticipantRecord, PriceLimitRecord
from market.models import Actor, BookEntry, Channel, Entity
from market.plumbing import clock
from market.plumbing.clock import Moment
from market.progress import counted
from market.rulebooks.greece.availability import Declaration, Outage
from market.rulebooks.greece.calendar import ATHENS, DispatchDay
from market.rulebooks.greece.curves import BalancingProcess, Curve, Offer, Origin, Product, Update
from market.rulebooks.greece.entities import Duty, EntityKind, Registration
from market.rulebooks.greece.feeds import RunKind
from market.rulebooks.grounds import Direction
from market.rulebooks.numbers import CENT, rounded
from market.rulebooks.periods import ONE_DAY, instant
from market.services.accounts import tokens
from market.services.greece import approvals, feeds
from market.services.greece.registry import Parameters, load_entities
from market.services.offers.submitting import submit
from market.services.registry.loading import load_market

SEALED_DAYS = 7
# What the demo's own trader has yet to mend or send for tomorrow.
LEFT_UNSENT = {"AEG-GAS-1", "AEG-HYDRO-3"}
LEFT_REJECTED = {"AEG-STEAM-1"}
LEFT_WITH_A_WARNING = "AEG-PEAK-1"
UPDATED, DERATED = "AEG-GAS-2", "AEG-HYDRO-1"


class Demo:
    def __init__(self, today: date) -> None:
        self.today = today
        self.chance = random.Random(2)

    def register(self) -> None:
        start = instant(self.today - 400 * ONE_DAY, time(1), ATHENS)

        def limits(minimum: int, maximum: int) -> list[PriceLimitRecord]:
            dates = {"issued_on": self.today - 500 * ONE_DAY, "in_force_from": start}
            return [PriceLimitRecord(**dates, minimum=Decimal(minimum), maximum=Decimal(maximum))]  # type: ignore[arg-type]

        issued_on = self.today - 10 * ONE_DAY
        wider = PriceLimitRecord(
            issued_on=issued_on,
            in_force_from=instant(self.today + 60 * ONE_DAY, time(1), ATHENS),
            minimum=Decimal(-15000),
            maximum=Decimal(15000),
        )
        market = MarketFile(
            participants=[
                ParticipantRecord(code=c, name=f"{c.title()} Power (made up)") for c in PARTICIPANTS
            ],
            entities=fleet(self.today),
            price_limits=[*limits(-9999, 9999), wider],
            capacity_price_limits=limits(0, 3000),
        )
        load_market(market, actor=Actor.command_line(), now=instant(issued_on, time(12), ATHENS))

    def trade(self, trader: Actor, now: datetime) -> None:
        actors = {code: Actor.of(tokens.program_account(code)) for code in PARTICIPANTS[1:]}
        actors[PARTICIPANTS[0]] = trader
        entities = load_entities(Entity.objects.values_list("code", flat=True)).values()
        for days_ago in counted("Trading days", range(SEALED_DAYS - 1, -2, -1)):
            day = Parameters().day(self.today - days_ago * ONE_DAY)
            at = day.gate_closes_at - timedelta(hours=7)
            for mode in (mode for entity in entities for mode in entity.registrations(day.day)):
                actor = actors[mode.participant]
                channel = Channel.PORTAL if actor is trader else Channel.API
                for offer in self._attempts(mode, day, first=days_ago == SEALED_DAYS - 1):
                    at += timedelta(seconds=self.chance.randrange(20, 100))
                    submit([offer], actor=actor, channel=channel, received_at=at)
            if day.gate_closes_at <= now:
                sealing = Moment(clock.real_time(), day.gate_closes_at)
                feeds.start_run(day.day, RunKind.ISP1, actor=Actor.command_line(), now=sealing)
        self._after_the_seal(trader, now)
        evidence = File("furnace-data.txt", b"Made up: each furnace draws 10 MW, or nothing.\n")
        justification = "Our furnaces are either on or off. (Made up.)"
        approvals.apply("ION-LOAD", justification, [evidence], actor=actors["IONIAN"], now=now)

    def _after_the_seal(self, trader: Actor, now: datetime) -> None:
        """This morning one unit cut its evening prices for mFRR, and another lost some power."""
        day, at = Parameters().day(self.today), now - timedelta(hours=5)
        sealed = BookEntry.objects.get(book=day.day, entity=UPDATED, product=Product.ENERGY).curves
        cheaper = (
            replace(c, prices=tuple(price - 10 for price in c.prices), origin=Origin.SUBMITTED)
            for c in sealed
            if c.direction is Direction.UP and c.to_period == day.period_count
        )
        update = Update(
            entity=UPDATED, day=day.day, process=BalancingProcess.MFRR, curves=tuple(cheaper)
        )
        outage = Outage(day.period_at(at), day.period_count, Decimal(30))
        declaration = Declaration(
            entity=DERATED, day=day.day, reason="A bearing runs hot. (Made up.)", ranges=(outage,)
        )
        submit([update, declaration], actor=trader, channel=Channel.PORTAL, received_at=at)

    def _attempts(self, mode: Registration, day: DispatchDay, *, first: bool) -> list[Offer]:
        tomorrow, luck = day.day > self.today, self.chance.random()
        capacity = [self._offer(mode, day, product) for product in mode.products[1:]]
        energy = self._offer(mode, day, Product.ENERGY)
        if mode.kind is EntityKind.LOAD_PORTFOLIO:
            forgets = day.day == self.today - ONE_DAY and mode.entity == "AEG-LOAD"
            return capacity if forgets else [*capacity, energy] if luck < 0.5 else []
        if mode.kind is EntityKind.RES_PORTFOLIO:
            return [energy] if luck < 0.4 else []
        if first:
            return [*capacity, energy]
        if mode.entity in LEFT_REJECTED and (tomorrow or day.day == self.today - 2 * ONE_DAY):
            return [self._slipped(energy)]
        if tomorrow and mode.entity == LEFT_WITH_A_WARNING:
            return [self._with_point_misplaced(energy)]
        if tomorrow and mode.participant == PARTICIPANTS[0]:
            return [] if mode.entity in LEFT_UNSENT else [*capacity, energy]
        if mode.entity not in LEFT_UNSENT and luck < (0.3 if tomorrow else 0.05):
            return capacity
        return [*capacity, *([self._slipped(energy)] if luck > 0.94 else []), energy]

    def _offer(self, mode: Registration, day: DispatchDay, product: Product) -> Offer:
        characteristics, curves = mode.characteristics, []
        base = random.Random(mode.entity).randrange(70, 190) * self.chance.uniform(0.95, 1.05)
        evening = day.period_count * 17 // 24
        spans = [(1, evening, 1.0), (evening + 1, day.period_count, 1.25)]
        is_energy = product is Product.ENERGY
        is_partial = mode.duty is Duty.PORTFOLIO or (
            mode.duty is Duty.PUMPING and day.day == self.today
        )
        for direction in Direction:
            total = characteristics.capacity_mw
            if not is_energy:
                total = characteristics.max_contribution_mw[product][direction]
            lowest = (is_energy and characteristics.technical_minimum_mw) or total // 4
            levels = [lowest + (total - lowest) * step // 3 for step in range(4)]
            for first, last, lift in spans[is_partial:]:
                scale = 0.7 if product.descends(direction) else 1 if is_energy else 0.1
                prices = [
                    rounded(Decimal(base * lift * scale * (1 + 0.14 * n)), CENT) for n in range(4)
                ]
                order = -1 if product.descends(direction) else 1
                curves.append(
                    Curve(
                        direction=direction,
                        from_period=first,
                        to_period=last,
                        quantities=tuple(levels[::order]),
                        prices=tuple(prices[::order]),
                    )
                )
        return Offer(
            entity=mode.entity, mode=mode.mode, day=day.day, product=product, curves=tuple(curves)
        )

    def _with_point_misplaced(self, offer: Offer) -> Offer:
        curve, *others = offer.curves
        slipped = replace(curve, prices=(*curve.prices[:-1], curve.prices[-1] * 10))
        return replace(offer, curves=(slipped, *others))

    def _slipped(self, offer: Offer) -> Offer:
        curve, *others = offer.curves
        a, b, c, d = curve.prices
        total = curve.quantities[-1] + 40
        slipped = replace(curve, prices=(a, c, b, d), quantities=(*curve.quantities[:-1], total))
        return replace(offer, curves=(slipped, *others))
