"""Many offers in one request, the guard against replacing one unseen, and files by POST."""

import io

import openpyxl
import pytest

from market.formats.files import File
from market.models import Actor, Participant, Submission
from market.services.accounts import tokens
from market.services.offers.offer_files import OfferFile
from tests import kit
from tests.kit import DAY, DAY_AFTER, DAY_BEFORE, codes, offer

SUBMIT = """mutation ($offers: [OfferInput!]!, $key: String) {
  submitOffers(offers: $offers, idempotencyKey: $key) { id entity kind status receivedAt grounds { code } } }"""
CHECK = "query ($offers: [OfferInput!]!) { checkOffers(offers: $offers) { entity kind status } }"
PAIRS = {"quantities": ["100"], "prices": ["50"]}
IRISH = {"unit": "GU_1", "inc": PAIRS, "dec": PAIRS}
COSTS = {f"{name}Cost": "1" for name in ("noLoad", "hotStart", "warmStart", "coldStart")}
COMPLEX = IRISH | COSTS | {"costReflective": True}
SIMPLE = IRISH | {"tradingDay": DAY, "fromPeriod": 3, "toPeriod": 6}
CAPACITY = {"entity": "LOAD", "day": DAY, "product": "MFRR", "curves": [kit.curve("UP", "20", "5")]}
UPDATE = {
    "entity": "GAS",
    "day": DAY,
    "process": "MFRR",
    "curves": [kit.curve("UP", "400", "100", 49, 50)],
}
OUTAGE = {
    "entity": "GAS",
    "day": DAY,
    "reason": "A trip",
    "ranges": [{"fromPeriod": 49, "unavailableMw": "9"}],
}
TABLE = "entity,day,period,direction,level_mw,price_eur\n" + f"WIND,{DAY},all,up,90,50\n"


@pytest.fixture
def colleague(market):
    return kit.Api.of("colleague", ALPHA="TRADER")


def test_each_gets_its_verdict_in_the_order_sent_and_all_one_time(trader, viewer):
    offers = [
        {"simpleData": SIMPLE},
        {"energy": offer(up="2 1", day=DAY_BEFORE)},
        {"energy": offer("RIVAL")},
        {"capacity": CAPACITY},
        {"complexData": COMPLEX},
        {"energy": offer()},
    ]
    checked = viewer.ask(CHECK, offers=offers)
    assert not Submission.objects.exists()
    sent = trader.ask(SUBMIT, offers=offers, key="all")
    assert [(one["kind"], codes(one)) for one in sent] == [
        ("SIMPLE", []),
        ("ENERGY", ["PRICE_ORDER"]),
        ("ENERGY", ["UNKNOWN_ENTITY"]),
        ("MFRR", []),
        ("DEFAULT_COMPLEX", []),
        ("ENERGY", []),
    ]
    assert all(dry.items() <= real.items() for dry, real in zip(checked, sent, strict=True))
    assert len({one["receivedAt"] for one in sent}) == 1
    kit.set_time(kit.DEADLINE)
    assert trader.ask(SUBMIT, offers=offers, key="all") == sent
    for other in (offers[:-1], [*offers, offers[0]]):
        assert trader.error(SUBMIT, offers=other, key="all")[0] == "CONFLICT"


@pytest.mark.parametrize(
    "odd", [{}, {"energy": offer(), "capacity": CAPACITY}, {"energy": offer("gas")}]
)
def test_an_entry_holds_just_one_offer_and_no_offer_comes_twice(trader, odd):
    code, message = trader.error(SUBMIT, offers=[{"energy": offer()}, odd])
    assert (code, message[:10], Submission.objects.count()) == ("BAD_INPUT", "offers[1]:", 0)


def test_the_real_day_goes_in_as_one_request(real_market, real_day):
    file = File("offers.csv", (real_day / "offers.csv").read_bytes())
    offers = [
        {
            "energy": {
                **{
                    "entity": sent.entity,
                    "mode": sent.mode,
                    "day": str(sent.day),
                    "basis": sent.basis,
                },
                "curves": [
                    {"direction": c.direction, "fromPeriod": c.from_period, "toPeriod": c.to_period}
                    | {name: getattr(c, name) for name in ("quantities", "prices", "indivisible")}
                    for c in sent.curves
                ],
            },
            "basedOn": {"submission": None},
        }
        for sent in (one.proposal for one in OfferFile.read(file, Actor.command_line()).offers)
    ]
    everyone = dict.fromkeys(Participant.objects.values_list("code", flat=True), "TRADER")
    sent = kit.Api.of("agent", **everyone).ask(SUBMIT, offers=offers)
    assert [one["status"] for one in sent] == ["VALIDATED"] * 72


def guarded(api, mutation, kind, sent, seen, key=None):
    query = f"""mutation ($input: {kind}Input!, $seen: ID, $key: String) {{
      it: {mutation}(input: $input, basedOn: {{submission: $seen}}, idempotencyKey: $key) {{ id status }} }}"""
    answer = api.post(query, input=sent, seen=seen, key=key).json()
    return answer["data"]["it"] if answer["data"] else answer["errors"][0]


@pytest.mark.parametrize(
    ("kind", "sent"),
    [
        ("EnergyOffer", offer()),
        ("CapacityOffer", CAPACITY),
        ("ComplexOfferData", COMPLEX),
        ("ComplexOfferData", COMPLEX | {"tradingDay": DAY}),
        ("SimpleOfferData", SIMPLE),
        ("BalancingUpdate", UPDATE),
        ("NonAvailability", OUTAGE),
    ],
)
def test_the_second_of_two_colleagues_is_told_who_was_first(trader, colleague, kind, sent):
    how = ("declare" if kind == "NonAvailability" else "submit") + kind, kind, sent
    if kind == "BalancingUpdate":
        trader.submit(offer())
        kit.set_time(kit.DEADLINE)
    first = guarded(colleague, *how, None, "first")
    assert first["status"] == "VALIDATED"
    stored = Submission.objects.count()
    refusal = guarded(trader, *how, None)
    [conflict] = refusal["extensions"]["conflicts"]
    assert (refusal["extensions"]["code"], Submission.objects.count()) == ("CONFLICT", stored)
    assert (conflict["submission"], conflict["submittedBy"]) == (first["id"], "colleague")
    assert refusal["message"].startswith("colleague submitted ")
    assert guarded(trader, *how, first["id"])["status"] == "VALIDATED"
    assert "trader submitted" in guarded(colleague, *how, first["id"])["message"]
    assert guarded(colleague, *how, None, "first") == first


def test_what_does_not_count_in_its_place_is_no_conflict(trader, colleague, rival):
    colleague.submit(offer(up="2 1"))
    colleague.submit(offer(day=DAY_AFTER))
    colleague.submit(offer("CCGT", mode="2GT"))
    colleague.submit(SIMPLE | {"fromPeriod": 7, "toPeriod": 9}, name="SimpleOfferData")
    colleague.submit(COMPLEX, name="ComplexOfferData")
    rival.submit(offer("RIVAL"))
    offers = [
        {"energy": offer()},
        {"energy": offer("CCGT", mode="1GT")},
        {"energy": offer("RIVAL")},
        {"simpleData": SIMPLE},
        {"complexData": COMPLEX | {"tradingDay": DAY}},
    ]
    assert len(trader.ask(SUBMIT, offers=[one | {"basedOn": {}} for one in offers])) == 5


def test_one_conflict_stops_a_whole_portfolio_and_shows_in_its_dry_run(trader, colleague):
    colleague.submit(offer())
    offers = [{"capacity": CAPACITY}, {"energy": offer(), "basedOn": {"submission": "no id"}}]
    for query in (CHECK, SUBMIT):
        [error] = trader.post(query, offers=offers).json()["errors"]
        assert [one["index"] for one in error["extensions"]["conflicts"]] == [1]
    assert Submission.objects.count() == 1


def test_a_late_offer_is_told_that_it_is_late_whatever_it_is_based_on(trader, colleague):
    colleague.submit(offer())
    kit.set_time(kit.DEADLINE)
    offers = [{"energy": offer(day=day), "basedOn": {}} for day in (DAY, DAY_AFTER)]
    assert list(map(codes, trader.ask(SUBMIT, offers=offers))) == [["GATE_CLOSED"], []]


def test_a_validated_offer_has_a_price_range(trader):
    for prices in ("120.05 4999.99", "2 1"):
        trader.submit(offer(up=prices, down="80 -0.1"))
    found = trader.ask("{ submissions { edges { node { priceRange { minimum maximum } } } } }")
    assert [one["priceRange"] for one in kit.nodes(found)] == [
        None,
        {"minimum": "-0.10", "maximum": "4999.99"},
    ]


def workbook_of(api, change=lambda sheet: None):
    file = api.ask(f'{{ offerWorkbook(day: "{DAY}") {{ content }} }}')
    book, saved = openpyxl.load_workbook(io.BytesIO(kit.downloaded(file))), io.BytesIO()
    change(book.active)
    book.save(saved)
    return saved.getvalue()


def post(api, content, query="", **headers):
    return api.client.post(
        f"/offers{query}", content, "application/x-www-form-urlencoded", headers=headers
    )


def test_a_workbook_holds_what_counts_and_remembers_it(trader, colleague):
    def clear_the_last_column(sheet):
        for row in list(sheet.rows)[1:]:
            row[-1].value = None

    trader.submit(offer(day=DAY_BEFORE))
    trader.submit(offer("CCGT", day=DAY_BEFORE, mode="2GT"))
    trader.submit(offer(up="130 160"))
    workbook, unguarded = workbook_of(trader), workbook_of(trader, clear_the_last_column)
    for _ in range(2):
        answer = post(trader, workbook)
        assert (answer.status_code, answer.json()["notes"]) == (200, [])
    assert trader.effective()["ranges"][0]["prices"] == ["130", "160"]
    colleague.submit(offer("CCGT", mode="2GT", up="140 170"))
    stored = Submission.objects.count()
    for query in ("", "?dry_run=true"):
        answer = post(trader, workbook, query)
        assert (answer.status_code, "colleague submitted CCGT 2GT" in answer.text) == (409, True)
    assert Submission.objects.count() == stored
    assert post(trader, unguarded).status_code == 200


def repriced(entity):
    def change(sheet):
        column = [cell.value for cell in sheet[1]].index("price_eur_1")
        for row in sheet.rows:
            if row[0].value == entity:
                row[column].value += 1

    return change


def test_of_a_workbook_that_is_out_of_date_some_offers_can_be_chosen(trader, colleague):
    check = """query ($file: FileInput!) { checkOfferFile(file: $file, listConflicts: true) {
      conflicts divisible verdicts { entity replaces { submittedBy } } } }"""
    submit = """mutation ($file: FileInput!, $only: [ChosenOfferInput!]) {
      submitOfferFile(file: $file, only: $only) { entity document { reading } } }"""
    trader.submit(offer())
    trader.submit(offer("CCGT", mode="2GT"))
    file = kit.upload(workbook_of(trader, repriced("GAS")))
    theirs = post(colleague, workbook_of(colleague, repriced("CCGT"))).json()["offers"]
    found = trader.ask(check, file=file)
    assert [(one["entity"], one["replaces"]["submittedBy"]) for one in found["verdicts"]] == [
        ("CCGT", "colleague"),
        ("GAS", "colleague"),
    ]
    assert (found["conflicts"], found["divisible"]) == ([0], True)
    for only, code in [
        ([{"index": 0}], "CONFLICT"),
        ([], "BAD_INPUT"),
        ([{"index": 2}], "BAD_INPUT"),
    ]:
        assert trader.error(submit, file=file, only=only)[0] == code
    [sent] = trader.ask(submit, file=file, only=[{"index": 1}])
    assert (sent["entity"], sent["document"]["reading"][-1]) == (
        "GAS",
        "Its sender chose 1 of its 2 offers.",
    )
    [sent] = trader.ask(
        submit, file=file, only=[{"index": 0, "basedOn": {"submission": theirs[0]["id"]}}]
    )
    assert sent["entity"] == "CCGT"


def test_a_posted_files_name_may_be_greek_and_lost_line_ends_are_explained(trader):
    name = 'attachment; filename="προσφορές.csv"'.encode().decode("latin-1")
    post(trader, TABLE, **{"Content-Disposition": name})
    assert Submission.objects.get().document.name == "προσφορές.csv"
    assert "--data-binary" in post(trader, TABLE.replace("\n", "")).text


def test_a_file_is_posted_as_it_is(trader, viewer, client):
    dry = post(viewer, TABLE, "?dry_run=true")
    assert (dry.status_code, dry.json()["offers"][0]["id"], Submission.objects.count()) == (
        200,
        None,
        0,
    )
    headers = {"Idempotency-Key": "once", "Content-Disposition": 'attachment; filename="wind.csv"'}
    first, again = (post(trader, TABLE, **headers) for _ in range(2))
    stored = Submission.objects.get()
    assert first.json() == again.json()
    assert (first.json()["offers"][0]["id"], stored.document.name) == (str(stored.uid), "wind.csv")
    reader = kit.Api.with_token(tokens.issue(trader.user, name="reader", read_only=True)[1])
    answers = [
        post(trader, TABLE.replace(",50", ",60"), **headers),
        post(trader, "no table"),
        post(trader, b""),
        post(trader, TABLE, "?dryrun=true"),
        post(trader, TABLE, "?dry_run=1"),
        trader.client.post("/offers", {"file": io.StringIO(TABLE)}),
        post(viewer, TABLE),
        post(reader, TABLE),
        post(trader.logged_in(), TABLE),
        trader.client.get("/offers"),
    ]
    assert [answer.status_code for answer in answers] == [409, *[400] * 5, 403, 403, 401, 405]
    assert Submission.objects.count() == 1
    rejected = post(trader, TABLE.replace(",90", ",91"))
    assert (rejected.status_code, codes(rejected.json()["offers"][0])) == (
        422,
        ["TOTAL_ABOVE_CAPACITY"],
    )


def test_a_failed_mutation_tells_what_became_of_the_others(trader):
    query = """mutation ($input: EnergyOfferInput!) {
      a: submitEnergyOffer(input: $input) { id }
      b: submitEnergyOffer(input: $input, idempotencyKey: "") { id }
      ...last }
    fragment last on Mutation { c: submitEnergyOffer(input: $input) { id } }"""
    [error] = trader.post(query, input=offer()).json()["errors"]
    stored = {"id": str(Submission.objects.get().uid), "status": "VALIDATED"}
    assert (error["extensions"]["stored"], error["extensions"]["notRun"]) == (
        {"a": [stored]},
        ["c"],
    )
    assert error["message"].endswith("Stored all the same: a. Not run: c.")


def test_after_a_withdrawal_nothing_counts_and_what_it_withdrew_is_no_basis(trader, colleague):
    def wind(seen, *curves):
        return [{"energy": offer("WIND") | {"curves": curves}, "basedOn": {"submission": seen}}]

    curve = kit.curve("UP", "90", "50")
    [first] = trader.ask(SUBMIT, offers=wind(None, curve))
    colleague.ask(SUBMIT, offers=wind(first["id"]))
    assert trader.effective("WIND") is None
    assert trader.error(SUBMIT, offers=wind(first["id"], curve))[0] == "CONFLICT"
    assert trader.ask(SUBMIT, offers=wind(None, curve))[0]["status"] == "VALIDATED"
