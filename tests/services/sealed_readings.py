"""Every way to read a day."""

import re

from tests import kit
from tests.formats.workbooks import cells_of

CURVE = "direction fromPeriod toPeriod origin quantities prices indivisible"
OFFER = f"""sealed participant entity mode product automatic pricesWithheld ranges {{ {CURVE} }}
  breaches {{ code }} adjustments {{ message place }} submission {{ id }} copiedFrom {{ id }}"""
MODE = """entity mode kind participant duty products indivisibleAllowed characteristics {
  validFrom validUntil capacityMw technicalMinimumMw maxContributions { product direction mw } }"""
SPANS = "fromPeriod toPeriod limits { minimum maximum }"
QUERIES = {
    "day": f"""dispatchDay(day: $day) {{ periodCount startsAt gateOpensAt gateClosesAt isp2At isp3At
      isp3FirstPeriod sealed extensionReason priceLimits {{ {SPANS} }}
      reserves: priceLimits(product: MFRR) {{ {SPANS} }} }}""",
    "board": f"""positions(day: $day) {{ edges {{ node {{ registration {{ {MODE} }} product state
      owing outlook lastAttempt {{ id standing {{ id }} misfits {{ code message }} }}
      effectiveOffer {{ {OFFER} }} }} }} }}""",
    "filtered board": 'positions(day: $day, filter: {participant: "alpha"}) { totalCount }',
    "entities": f"""entities(day: $day) {{ edges {{ node {{
      code name kind eic participant modes {{ {MODE} }} }} }} }}""",
    "offer": f'effectiveOffer(entity: "gas", day: $day) {{ {OFFER} curves {{ startsAt }} }}',
    "table": "exportedOffers(day: $day, format: CSV) { content }",
    "bids": "exportedOffers(day: $day, format: XML) { content }",
    "workbook": "offerWorkbook(day: $day) { content }",
    "feed": "balancingFeed(day: $day, process: MFRR) { bookDigest file { content } }",
}


def read(api, day, names=QUERIES):
    return {name: _answer(api, QUERIES[name], day) for name in names}


def _answer(api, query, day):
    answer = api.post(f"query ($day: Date!) {{ it: {query} }}", day=str(day)).json()
    if "errors" in answer:
        code = answer["errors"][0]["extensions"]["code"]
        assert code in ("FORBIDDEN", "CONFLICT"), answer
        return code
    found = answer["data"]["it"]
    if not found or "content" not in found:
        return found
    content = kit.downloaded(found)
    if content.startswith(b"PK"):
        return cells_of(content)
    return re.sub(rb"<mRID>\w{32}</mRID>|<createdDateTime>[^<]*", b"", content)
