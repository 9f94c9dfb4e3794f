"""No element of a bid document is skipped, and no document does more than it says."""

import pytest
from lxml import etree

from market.formats.entsoe.elements import DOCUMENT, Fate
from market.formats.entsoe.reading import read_bid_document
from market.models import Submission
from tests import kit
from tests.formats.tables import DIRECTORY
from tests.formats.test_entsoe import (
    END,
    HOUR_LATER,
    POINT,
    START,
    document,
    post,
    series,
    whole_day,
)

HALF_HOUR_LATER, NEXT_END = "2026-06-09T22:30Z", "2026-06-11T22:00Z"


def interval(name, start, end):
    return f"<{name}><start>{start}</start><end>{end}</end></{name}>"


def within(start, end):
    return interval("reserveBid_Period.timeInterval", start, end)


def reading(*parts, **header):
    return read_bid_document(document(*parts, **header), DIRECTORY)


def objections(*parts):
    return "\n".join(objection.text for objection in reading(*parts).objections)


def with_extra(extra):
    return series("a", "A01", POINT, extra=extra)


def elements_in(schema, kind, rules, path=""):
    """Each element that the schema allows, with our rule for it."""
    for element in schema.findall(f"{{*}}complexType[@name='{kind}']/{{*}}sequence/{{*}}element"):
        name = element.get("name")
        yield f"{path}/{name}", element, rules.get(name)
        if name in rules and rules[name].fate is Fate.READ:
            yield from elements_in(
                schema, element.get("type"), rules[name].parts or {}, f"{path}/{name}"
            )


@pytest.fixture(scope="module")
def elements(shared):
    paths = sorted((shared / "data/entsoe/xsd").glob("*reservebiddocument*"))
    assert len(paths) == 4
    return [
        found
        for path in paths
        for found in elements_in(etree.parse(path), "ReserveBid_MarketDocument", DOCUMENT)
    ]


def test_each_element_of_each_schema_has_a_rule(elements):
    assert len({path for path, *_ in elements}) > 70
    assert [path for path, _, rule in elements if rule is None] == []
    assert [
        path
        for path, element, rule in elements
        if element.get("maxOccurs") != "1" and not rule.repeats
    ] == []


def test_each_element_that_is_not_harmless_makes_a_difference(elements):
    """Given a strange value, it changes the offers or the parties, or is noted or refused."""

    def outcome(root):
        read = read_bid_document(etree.tostring(root), DIRECTORY)
        offers = [(offer.proposal, offer.series) for offer in read.offers]
        return (
            offers,
            read.objections,
            read.reading.notes,
            read.header["mRID"],
            read.sender,
            read.subject,
            read.providers,
        )

    usual = document(series("a", "A01", POINT), series("b", "A01", POINT))
    harmless = set()
    for path, rule in {path: rule for path, _, rule in elements}.items():
        root = element = etree.fromstring(usual)
        for name in path.split("/")[1:]:
            found = element.find(f"{{*}}{name}")
            element = etree.SubElement(element, name) if found is None else found
        element.text = "ISP/" + "9" * 70
        if not rule.parts and outcome(root) == outcome(etree.fromstring(usual)):
            harmless.add(path.rpartition("/")[2])
    assert harmless == {
        *(
            f"{role}_MarketParticipant.marketRole.type"
            for role in ("sender", "receiver", "subject")
        ),
        *("createdDateTime", "marketAgreement.mRID", "marketAgreement.createdDateTime"),
        *(
            "original_MarketDocument.mRID",
            "original_MarketDocument.revisionNumber",
            "mktPSRType.psrType",
        ),
    }


@pytest.mark.parametrize(
    ("parts", "cause"),
    [
        (
            [
                with_extra(
                    "<activation_ConstraintDuration.duration>PT5M</activation_ConstraintDuration.duration>"
                )
            ],
            "activation_ConstraintDuration",
        ),
        (
            [with_extra("<price_Measurement_Unit.name>KWT</price_Measurement_Unit.name>")],
            "price_Measurement_Unit.name 'KWT'",
        ),
        ([with_extra("<price_Measure_Unit.name>KWT</price_Measure_Unit.name>")], "'KWT'"),
        (
            [with_extra("<minimumQuantity>3</minimumQuantity>")],
            "'minimumQuantity' is no element of a Bid_TimeSeries",
        ),
        (
            [with_extra("<divisible>A02</divisible><divisible>A01</divisible>")],
            "divisible is given twice",
        ),
        ([with_extra("<blockBid>A01</blockBid>")], "Block bids"),
        ([series("a", "A01", [(1, 5, "7<b/>5")])], "'b' is no element of a energy_Price.amount"),
        (
            [
                series(
                    "a",
                    "A01",
                    [
                        (
                            1,
                            "5</quantity.quantity><price.amount>3</price.amount><quantity.quantity>5",
                            7,
                        )
                    ],
                )
            ],
            "has one price",
        ),
        ([within(END, NEXT_END), *whole_day()], "outside the document's interval"),
        ([within(START, HOUR_LATER), *whole_day()], "outside the document's interval"),
        (
            [
                series(
                    "a",
                    "A01",
                    [(3, 5, 7)],
                    extra=interval("validity_Period.timeInterval", START, HALF_HOUR_LATER),
                )
            ],
            "validity_Period",
        ),
        *(
            ([series("a", "A01", POINT, resolution=text)], "is no resolution")
            for text in ("P1M", "-PT15M", "PT0S", "P", "PT", "P1DT")
        ),
        ([series("a", "A01", POINT, resolution="PT450S")], "whole periods"),
        *(
            ([series("a", "A01", [(1, 5, text)])], "not a plain decimal")
            for text in (".", "1e2", "1,5", "+-1")
        ),
    ],
)
def test_refused_by_name(parts, cause):
    assert cause in objections(*parts)


def test_what_agrees_with_the_series_is_taken():
    extra = (
        interval("validity_Period.timeInterval", START, HALF_HOUR_LATER)
        + "<blockBid>A02</blockBid>"
    )
    read = reading(within(START, END), series("a", "A01", [(2, 5, 7)], extra=extra))
    assert (read.objections, read.reading.notes, len(read.offers)) == ([], [], 1)


@pytest.mark.parametrize(
    ("resolution", "periods"),
    [
        ("PT900S", 1),
        ("P0DT15M", 1),
        ("P0Y0M0DT0H14M60.000S", 1),
        ("PT0000015M", 1),
        ("PT1800.S", 2),
        ("P1D", 96),
        ("PT23H60M", 96),
    ],
)
def test_every_spelling_of_a_duration(resolution, periods):
    [read] = reading(series("a", "A01", POINT, resolution=resolution, extra="")).offers
    assert len(read.proposal.curves) == periods


@pytest.mark.parametrize(
    ("typed", "value"),
    [(".5", "0.5"), ("100.", "100"), ("+7.50", "7.50"), ("-.25", "-0.25"), ("0" * 30 + "7", "7")],
)
def test_every_spelling_of_a_decimal(typed, value):
    [read] = reading(series("a", "A01", [("+01", 5, typed)], extra="")).offers
    assert str(read.proposal.curves[0].prices[0]) == value


@pytest.mark.parametrize("version", range(1, 7))
def test_each_version(version):
    unit = "Measure" if version < 4 else "Measurement"
    sent = document(
        series(
            "a",
            "A01",
            POINT,
            resource="WIND",
            extra=f"<quantity_{unit}_Unit.name>MAW</quantity_{unit}_Unit.name>",
        )
    )
    if version < 6:
        sent = sent.replace(b"<RegisteredResource><mRID", b"<registeredResource.mRID").replace(
            b"</mRID></RegisteredResource>", b"</registeredResource.mRID>"
        )
    read = read_bid_document(sent.replace(b":7:6", f":7:{version}".encode()), DIRECTORY)
    assert [(o.proposal.entity, o.proposal.curves[0].prices) for o in read.offers] == [
        ("WIND", (1,))
    ]
    assert read.reading.account[-1].endswith(f"version 7.{version}.")


def bid(name, position, mw, resource="WIND", group=None):
    return series(
        name, "A01", [(position, mw, 50 + mw)], resource=resource, group=group or name, extra=""
    )


def complete(content):
    return content.replace(b"A37", b"B40")


def offered(trader, entity="WIND"):
    found = trader.effective(entity, fields="ranges { fromPeriod quantities }")
    return found and [(one["fromPeriod"], *one["quantities"]) for one in found["ranges"]]


@pytest.mark.parametrize(
    ("standing", "stays"),
    [
        ([bid("a", 1, 20), bid("b", 5, 30)], "upward period 1"),
        ([bid("a", 5, 20, group="b"), bid("b", 5, 30)], "upward period 5"),
    ],
)
def test_cancelling_one_bid_never_withdraws_the_others(trader, standing, stays):
    post(trader, document(*standing))
    before, cancel = offered(trader), document(bid("b", 5, 0), revision=2)
    status, own, _, text = post(trader, cancel)
    assert (status, own, offered(trader)) == (400, ["A02", "A59"], before)
    assert (
        f"withdraw the whole of the offer of WIND for {kit.DAY}, with its other bids for {stays}"
        in text
    )
    dry_run = "query ($f: FileInput!) { checkOfferFile(file: $f) { notes } }"
    assert "would withdraw the whole" in trader.error(dry_run, f=kit.upload(cancel))[1]
    assert post(trader, document(standing[0], bid("b", 5, 0), revision=2))[1] == ["A01"]
    assert [levels for _, *levels in offered(trader)] == [["20"]]


def test_a_new_bid_that_replaces_others_says_so(trader):
    post(trader, document(bid("a", 1, 20)))
    _, own, _, text = post(trader, document(bid("b", 5, 30), revision=2))
    assert (own, offered(trader)) == (["A01"], [(5, "30")])
    assert "earlier bids for upward period 1 are withdrawn" in text
    assert "are withdrawn" in Submission.objects.latest("pk").document.reading_json


def test_a_complete_set_leaves_no_other_offer_standing(trader, rival):
    rival.submit(kit.offer("RIVAL"))
    trader.submit(kit.offer(day=kit.DAY_AFTER))
    post(trader, document(bid("a", 1, 20), bid("b", 1, 20, "LOAD")))
    status, _, _, text = post(
        trader, complete(document(within(START, END), bid("a", 9, 25), revision=2))
    )
    assert (status, offered(trader)) == (400, [(1, "20")])
    assert (
        f"B40 is a complete set, but this one would leave standing the offer of LOAD for {kit.DAY}. "
        in text
    )
    whole = complete(
        document(within(START, END), bid("a", 9, 25), bid("b", 9, 0, "LOAD"), revision=2)
    )
    assert post(trader, whole)[1] == ["A01"]
    assert (offered(trader), offered(trader, "LOAD")) == ([(9, "25")], None)
    post(trader, document(bid("b", 1, 20, "LOAD"), revision=3))
    assert post(trader, whole)[1] == ["A01"], "a replay is answered as it was"


def test_notes_come_in_the_acknowledgement(trader):
    extra = "<curveType>A03</curveType><priority>1</priority><provider_MarketParticipant.mRID>BETA</provider_MarketParticipant.mRID>"
    _, own, _, text = post(trader, document(*whole_day(extra=extra)))
    assert own == ["A01"]
    assert "The element priority was not heeded" in text
    assert "The provider 'BETA' is not a participant that you act for" in text
