import pytest
from hypothesis import given, settings
from lxml import etree

from market.formats.entsoe.reading import read_bid_document
from market.models import Submission
from tests import kit
from tests.formats.tables import DIRECTORY
from tests.formats.test_tables import mutated
from tests.kit import ALPHA_EIC, GAS_EIC, RIVAL_EIC
from tests.rulebooks.greek import numbers

START, HOUR_LATER, END = "2026-06-09T22:00Z", "2026-06-09T23:00Z", "2026-06-10T22:00Z"


def series(
    name,
    direction,
    points,
    *,
    resource=GAS_EIC,
    group=None,
    end=END,
    resolution="PT15M",
    extra="<curveType>A03</curveType>",
    business="B74",
    price="energy_Price",
):
    written = "".join(
        f"<Point><position>{at}</position><quantity.quantity>{mw}</quantity.quantity><{price}.amount>{euro}</{price}.amount></Point>"
        for at, mw, euro in points
    )
    scheme = "A01" if len(resource) == 16 else "NGR"
    return f"""<Bid_TimeSeries><mRID>{name}</mRID><businessType>{business}</businessType>
      <multipartBidIdentification>{group or direction}</multipartBidIdentification>
      <RegisteredResource><mRID codingScheme="{scheme}">{resource}</mRID></RegisteredResource>
      <flowDirection.direction>{direction}</flowDirection.direction>{extra}
      <Period><timeInterval><start>{START}</start><end>{end}</end></timeInterval>
      <resolution>{resolution}</resolution>{written}</Period></Bid_TimeSeries>"""


def document(*parts, sender=ALPHA_EIC, revision=1, process="A47"):
    return f"""<ReserveBid_MarketDocument xmlns="urn:iec62325.351:tc57wg16:451-7:reservebiddocument:7:6">
      <mRID>bids-1</mRID><revisionNumber>{revision}</revisionNumber><type>A37</type>
      <process.processType>{process}</process.processType>
      <sender_MarketParticipant.mRID codingScheme="A01">{sender}</sender_MarketParticipant.mRID>
      {"".join(parts)}</ReserveBid_MarketDocument>""".encode()


def whole_day(top="150", **more):
    return [
        series("up-2", "A01", [(1, 250, top)], **more),
        series("up-1", "A01", [(1, 150, "120")], **more),
        series("down-2", "A02", [(1, 300, "60")], **more),
        series("down-1", "A02", [(1, 100, "80")], **more),
    ]


@pytest.fixture(scope="session")
def schemas(shared):
    files = {
        "ack": "iec62325-451-1-acknowledgement_v8_1.xsd",
        "bid": "iec62325-451-7-reservebiddocument_v7_4.xsd",
    }
    return {
        name: etree.XMLSchema(file=shared / "data/entsoe/xsd" / file)
        for name, file in files.items()
    }


def post(api, content):
    """The status, the document's own reasons, those of its series, and all their texts."""
    response = api.client.post("/entsoe/bids", content, "application/xml")
    root = etree.fromstring(response.content)
    own, others = (
        [code.text for code in root.findall(f"{path}/{{*}}code")]
        for path in ("{*}Reason", "*/{*}Reason")
    )
    return response.status_code, own, set(others), response.content.decode()


def test_parts_are_widths_and_become_levels(trader):
    assert post(trader, document(*whole_day()))[:3] == (200, ["A01"], set())
    assert [(r["quantities"], r["prices"]) for r in trader.effective()["ranges"]] == [
        (["150", "400"], ["120", "150"]),
        (["400", "300"], ["80", "60"]),
    ]
    assert Submission.objects.get().channel == "ENTSOE"


def test_the_same_document_twice_is_one_submission_and_other_bids_need_a_new_revision(trader):
    colleague = kit.Api.of("colleague", ALPHA="TRADER")
    post(trader, document(*whole_day()))
    kit.set_time(kit.DEADLINE)
    assert post(colleague, document(*whole_day()))[1] == ["A01"]
    assert post(trader, document(*whole_day("151")))[1] == ["A02", "A51"]
    assert Submission.objects.count() == 1
    assert post(trader, document(*whole_day("151"), revision=2))[1:3] == (["A02"], {"A57"})


def test_grounds_come_with_standard_codes_and_as_text(trader):
    good = whole_day(
        resource="CCGT", extra="<curveType>A03</curveType><auction.mRID>ISP/2GT</auction.mRID>"
    )
    _, own, others, text = post(trader, document(*whole_day("5000.01"), *good))
    assert (own, others) == (["A03"], {"B51"})
    assert "PRICE_OUT_OF_LIMITS (Article 12.2(4)) upward, periods 1–96, step 2" in text


def test_a_rivals_resource_reads_like_one_that_does_not_exist(trader):
    for revision, resource in enumerate(
        [RIVAL_EIC, kit.with_check_character("11WNOBODY-TEST--")], 1
    ):
        _, own, others, text = post(
            trader, document(*whole_day(resource=resource), revision=revision)
        )
        assert (own, others) == (["A02"], {"A64"})
        assert f"You represent no entity '{resource}'" in text


POINT = [(1, 5, 1)]


@pytest.mark.parametrize(
    ("content", "code", "cause"),
    [
        (document(*whole_day(), sender=ALPHA_EIC[:15] + "0"), "A78", "check character"),
        (document(*whole_day(resource=GAS_EIC[:15] + "0")), "A64", "check character"),
        (document(*whole_day(), sender=RIVAL_EIC), "A05", "not a participant that you act for"),
        (document(*whole_day(), process="A46"), "A79", "Replacement reserve"),
        (
            document(
                series(
                    "a",
                    "A01",
                    POINT,
                    extra="<linkedBidsIdentification>1</linkedBidsIdentification>",
                )
            ),
            "A59",
            "Linked bids",
        ),
        (
            document(
                series(
                    "a",
                    "A01",
                    POINT,
                    extra="<exclusiveBidsIdentification>1</exclusiveBidsIdentification>",
                )
            ),
            "A59",
            "Exclusive bids",
        ),
        (
            document(
                series("a", "A01", POINT, extra="<currency_Unit.name>SEK</currency_Unit.name>")
            ),
            "A61",
            "SEK",
        ),
        (document(series("a", "A01", POINT, business="A98")), "A62", "A98"),
        (document(series("a", "A01", POINT, resolution="PT5M")), "A41", "whole periods"),
        (document(series("a", "A01", [(97, 5, 1)])), "A49", "'97'"),
        (document(series("a", "A01", [(1, -5, 1)])), "A46", "never negative"),
        (document(series("a", "A01", [(1, 5, "NaN")])), "A59", "not a plain decimal"),
        (
            document(series("a", "A01", POINT), series("b", "A01", POINT, resolution="PT60M")),
            "A41",
            "'b' of 60 minutes overlaps 'a' of 15",
        ),
        (b'<!DOCTYPE a [<!ENTITY b "c">]>' + document(*whole_day()), "A94", "DTD"),
        (("<!DOCTYPE a>" + document(*whole_day()).decode()).encode("utf-16"), "A94", "DTD"),
        (document(*whole_day())[:-9], "A94", "not well formed"),
        (b"<a/>", "A94", "7.1 to 7.6"),
        (document(*[series("a", "A01", POINT)] * 2), "A55", "period 1 of 2026-06-10 twice"),
        (document(*whole_day(), revision="0"), "A51", "1 to 999"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_what_cannot_be_taken_is_refused_by_name_and_stores_nothing(trader, content, code, cause):
    status, own, others, text = post(trader, content)
    assert (status, own[0], Submission.objects.count()) == (400, "A02", 0)
    assert code in {*own, *others}
    assert cause in text


def test_a_delayed_revision_does_not_replace_a_later_one(trader):
    sent = [
        post(trader, document(*whole_day(price), revision=n))[1]
        for n, price in [(7, "150"), (9, "170"), (8, "160"), (7, "150")]
    ]
    assert sent == [["A01"], ["A01"], ["A02", "A51"], ["A01"]]
    assert trader.effective()["ranges"][0]["prices"][1] == "170"


def test_a_revision_that_was_refused_holds_no_other_back(trader):
    both = kit.Api.of("both", ALPHA="VIEWER", BETA="TRADER")
    assert post(both, document(*whole_day(), revision=9))[0] == 403
    assert post(trader, document(*whole_day(), revision=1))[1] == ["A01"]


def test_zeros_withdraw_an_optional_offer(trader):
    for revision, mw in enumerate([30, 0], 1):
        assert post(
            trader, document(series("a", "A01", [(1, mw, 50)], resource="WIND"), revision=revision)
        )[1] == ["A01"]
        assert bool(trader.effective("WIND")) == bool(mw)


def test_a_trader_of_two_participants_can_submit_its_own_export(market):
    both = kit.Api.of("both", ALPHA="TRADER", BETA="TRADER")
    for entity in ("GAS", "RIVAL"):
        both.submit(kit.offer(entity))
    exported = both.ask(f'{{ exportedOffers(day: "{kit.DAY}", format: XML) {{ content }} }}')
    assert post(both, kit.downloaded(exported))[1] == ["A01"]


def test_only_a_traders_token_may_post(trader, viewer):
    assert post(viewer, document(*whole_day()))[0] == 403
    assert post(trader.logged_in(), document(*whole_day()))[0] == 401


@pytest.mark.parametrize(
    ("kind", "prices"), [("A03", {1: 7, 2: 7, 3: 9, 4: 9}), ("A01", {1: 7, 3: 9})]
)
def test_omitted_points(kind, prices):
    sent = document(
        series(
            "a",
            "A01",
            [(1, 5, 7), (3, 5, 9)],
            end=HOUR_LATER,
            extra=f"<curveType>{kind}</curveType>",
        )
    )
    [read] = read_bid_document(sent, DIRECTORY).offers
    assert {curve.from_period: curve.prices[0] for curve in read.proposal.curves} == prices


def test_an_hourly_indivisible_capacity_bid():
    sent = series(
        "a",
        "A02",
        POINT,
        end=HOUR_LATER,
        resolution="PT1H",
        business="A96",
        price="price",
        extra="<divisible>A02</divisible>",
    )
    [read] = read_bid_document(document(sent), DIRECTORY).offers
    assert (read.proposal.product, [c.indivisible for c in read.proposal.curves]) == (
        "AFRR",
        [numbers("5")] * 4,
    )


def test_what_we_write_is_valid_and_reads_back(trader, schemas):
    trader.submit(kit.offer())
    trader.submit(kit.offer("CCGT", mode="2GT"))
    before = trader.effective()
    content = kit.downloaded(
        trader.ask(f'{{ exportedOffers(day: "{kit.DAY}", format: XML) {{ content }} }}')
    )
    schemas["bid"].assertValid(etree.fromstring(content))
    for sent, verdict in [
        (content, "A01"),
        (document(*whole_day("9000", resource="PUMP")), "A02"),
        (b"\0", "A02"),
    ]:
        _, own, _, text = post(trader, sent)
        schemas["ack"].assertValid(etree.fromstring(text.encode()))
        assert own[0] == verdict
    assert trader.effective() == before


def test_every_published_example_parses_and_gets_a_valid_acknowledgement(trader, shared, schemas):
    examples = list((shared / "data/entsoe/examples").glob("*ReserveBid*"))
    assert len(examples) == 5
    for path in examples:
        _, own, _, text = post(trader, path.read_bytes())
        schemas["ack"].assertValid(etree.fromstring(text.encode()))
        assert "A94" not in own
        assert etree.parse(path).findtext("{*}mRID") in text


@settings(max_examples=600)
@given(mutated(document(series("a", "A01", [(1, 5, 7), (3, 5, 9)], end=HOUR_LATER))))
def test_no_document_gives_anything_but_offers_or_objections(content):
    read = read_bid_document(content, DIRECTORY)
    assert read.offers or read.objections
