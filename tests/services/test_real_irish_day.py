"""SEMO's actions for GU_500822 on 25 April 2022, from inputs that were fitted to them."""

import json
from collections import defaultdict
from decimal import Decimal

from market import models
from market.formats.xml_documents import parse_xml
from tests import kit

UNIT, DAY = "GU_500822", "2022-04-25"


def test_the_rules_give_each_published_action_and_no_other(sandbox, shared):
    folder = shared / "data/semo-2022-04-25"
    kit.set_time("2022-04-20T12:00Z")
    kit.run("load_market", folder / "market.json")
    data = json.loads((folder / "offer-data.json").read_text())
    sent = kit.Api.of("trader", PT_500045="TRADER").submit(data, name="ComplexOfferData")
    assert sent["status"] == "VALIDATED"
    for name in ("instructions", "notifications"):
        kit.run("load_semo_report", folder / f"inferred-{name}.xml")
    assert kit.run("calculate_trading_day", DAY).status == 0

    published = defaultdict(dict)
    for row in parse_xml((folder / "PUB_5MinImbalPrcSuppInfo.xml").read_bytes()):
        action = Decimal(row.get("QBOA")), Decimal(row.get("PBOA"))
        published[kit.instant(f"{row.get('StartTime')}Z")][row.get("Rank")] = action
    pairs = [
        pair
        for period in models.PricedPeriod.objects.filter(starts_at__lte=max(published))
        for pair in zip(
            sorted((action.quantity, action.price) for action in period.actions),
            sorted(published[period.starts_at].values()),
            strict=True,
        )
    ]
    assert len(pairs) == 264
    assert all(ours[1] == theirs[1] for ours, theirs in pairs)
    assert max(abs(ours[0] - theirs[0]) for ours, theirs in pairs) <= Decimal("0.002")
    whole_day = [action for row in models.PricedPeriod.objects.all() for action in row.actions]
    # SEMO's 541 actions come to 2,254.45 MWh.
    assert len(whole_day) == 541
    assert abs(sum(action.quantity for action in whole_day) - Decimal("2254.45")) < Decimal("0.1")
