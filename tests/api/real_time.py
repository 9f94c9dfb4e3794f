"""Sending updates and declarations, and reading the feeds that they reach."""

from tests import kit
from tests.kit import DAY, curve, nodes

FEED = f"""query ($process: BalancingProcess!, $period: Int) {{
  balancingFeed(day: "{DAY}", process: $process, period: $period) {{ closedPeriods offers {{ edges {{ node {{
    entity mode curves {{ period direction origin prices indivisible availableMw }} }} }} }} }} }}"""
DECLARE = f"""mutation ($input: NonAvailabilityInput!, $key: String) {{
  declareNonAvailability(input: $input, idempotencyKey: $key) {{ id {kit.GROUNDS} }} }}"""
RUN = f'mutation ($kind: RunKind!) {{ startSchedulingRun(day: "{DAY}", kind: $kind) {{ feed {{ file {{ content }} }} }} }}'
BOARD = f"""{{ positions(day: "{DAY}", filter: {{entity: "GAS"}}) {{ edges {{ node {{
  unavailable {{ fromPeriod toPeriod unavailableMw }}
  balancingOffers {{ process ranges {{ direction fromPeriod toPeriod origin }} }} }} }} }} }}"""


def update(price, first=49, last=None, entity="GAS", process="MFRR", level="400"):
    sent = curve("UP", level, price, first, last or first)
    return {"entity": entity, "day": DAY, "process": process, "curves": [sent]}


def send(api, *figures, key=None, **more):
    return api.submit(update(*figures, **more), key, "BalancingUpdate")


def declare(api, mw, first=49, last=96, entity="GAS", key=None, **more):
    ranges = [{"fromPeriod": first, "toPeriod": last, "unavailableMw": mw}]
    sent = {"entity": entity, "day": DAY, "reason": "A tube leaks.", "ranges": ranges, **more}
    return api.ask(DECLARE, input=sent, key=key)


def fed(operator, period=49, process="MFRR", entity="GAS", field="prices"):
    offers = nodes(operator.ask(FEED, process=process, period=period)["offers"])
    return [c[field] for offer in offers if offer["entity"] == entity for c in offer["curves"]]


def give(entity, kind="GENERATING_UNIT", capacity="400", **figures):
    kit.load({"entities": [kit.entity(entity, kind, kit.held(capacity, **figures))]})
