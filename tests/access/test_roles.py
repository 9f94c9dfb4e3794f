"""What each role may do."""

from datetime import date

import pytest

from market.errors import Forbidden
from market.models import Actor, Membership, Submission, User
from market.plumbing import clock
from market.rulebooks.greece.curves import Product
from market.services.accounts import tokens
from market.services.greece.merit import merit_orders
from tests import kit
from tests.access.logins import ME
from tests.api import test_feeds, test_ireland, walk
from tests.api.test_gate import AUTOMATIC
from tests.kit import DAY, DEADLINE, codes, nodes, offer

SET_CLOCK = f'mutation {{ setClock(to: "{DEADLINE}") }}'
FOR_THE_OPERATOR = {
    "schedulingRuns": f'{{ schedulingRuns(day: "{DAY}") {{ totalCount }} }}',
    "balancingFeed": f'{{ balancingFeed(day: "{DAY}", process: MFRR) {{ bookDigest }} }}',
    "startSchedulingRun": f'mutation {{ startSchedulingRun(day: "{DAY}", kind: ISP1) {{ id }} }}',
    "approveIndivisibleSteps": f'mutation {{ approveIndivisibleSteps(id: 1, validFrom: "{DAY}") {{ id }} }}',
    "refuseIndivisibleSteps": 'mutation { refuseIndivisibleSteps(id: 1, reason: "a") { id } }',
    "revokeIndivisibleSteps": f'mutation {{ revokeIndivisibleSteps(id: 1, revokedFrom: "{DAY}", reason: "a") {{ id }} }}',
    "recordDispatchData": "mutation { recordDispatchData { changed } }",
    "loadSemoReport": 'mutation { loadSemoReport(file: {name: "a", content: "YQ=="}) { changed } }',
    "withdrawInstruction": 'mutation { withdrawInstruction(id: 1, reason: "a") { id } }',
    "calculateTradingDay": test_ireland.CALCULATE,
    "setClock": SET_CLOCK,
}


def is_forbidden(api, query):
    return '"FORBIDDEN"' in api.post(query).text


def apply(api, entity="LOAD"):
    answer = api.post(test_feeds.APPLY, e=entity, why="Because", d=test_feeds.EVIDENCE).json()
    return answer["errors"][0]["extensions"]["code"] if "errors" in answer else "APPLIED"


def test_what_the_schema_keeps_for_the_operator_is_forbidden_to_a_trader(trader, operator):
    fields = walk.DECLARED.query_type.fields | walk.DECLARED.mutation_type.fields
    kept = {
        name
        for name, field in fields.items()
        if (field.description or "").startswith("For the operator")
    }
    assert kept <= FOR_THE_OPERATOR.keys()
    for name, query in FOR_THE_OPERATOR.items():
        assert [is_forbidden(api, query) for api in (trader, operator)] == [True, False], name


def test_so_is_the_merit_order(trader):
    with pytest.raises(Forbidden):
        merit_orders(
            date.fromisoformat(DAY),
            1,
            Product.ENERGY,
            None,
            actor=Actor.of(trader.user),
            now=clock.read(),
        )


def test_nobody_sets_a_real_markets_clock(operator, for_real):
    assert is_forbidden(operator, SET_CLOCK)


def test_roles_are_per_participant(market, operator):
    both = kit.Api.of("both", ALPHA="VIEWER", BETA="TRADER")
    assert both.submit(kit.offer("RIVAL"))["status"] == "VALIDATED"
    for api in (both, operator):
        assert api.error(kit.submission_of(), input=kit.offer())[0] == "FORBIDDEN"


def test_removing_a_role_or_a_user_ends_access_at_once(trader):
    trader.submit(kit.offer())
    ways = [trader, trader.logged_in()]
    Membership.objects.all().delete()
    assert (trader.post(ME).status_code, ways[1].effective()) == (401, None)
    User.objects.update(is_active=False)
    assert [way.post(ME).status_code for way in ways] == [401, 401]


def test_a_viewer_makes_dry_runs_and_leaves_not_even_a_rejection(viewer):
    assert viewer.check(offer())["status"] == "VALIDATED"
    assert viewer.error(kit.submission_of(), input=offer("MISTYPED"))[0] == "FORBIDDEN"
    assert not Submission.objects.exists()


@pytest.mark.parametrize("path", ["/offers", "/entsoe/bids"])
def test_a_file_is_not_even_read_from_one_who_may_not_submit(trader, viewer, path):
    reader = kit.Api.with_token(tokens.issue(trader.user, name="reader", read_only=True)[1])
    answers = [
        api.client.post(path, b"<a/>", "application/xml") for api in (trader, viewer, reader)
    ]
    assert [answer.status_code for answer in answers] == [400, 403, 403]


def test_nobody_submits_for_anothers_entity_or_unit(rival):
    sent = [
        rival.submit(offer()),
        rival.submit(test_ireland.complex_data(), name="ComplexOfferData"),
    ]
    assert [codes(one) for one in sent] == [["UNKNOWN_ENTITY"]] * 2


def test_an_idempotency_key_is_its_senders_own(trader):
    colleague = kit.Api.of("colleague", ALPHA="TRADER")
    first, other, again = (api.submit(offer(), "key")["id"] for api in (trader, colleague, trader))
    assert first == again != other


def test_a_trader_alone_applies_for_indivisible_steps(trader, viewer, rival, operator):
    found = [apply(api) for api in (rival, viewer, operator, trader)]
    assert found == ["NOT_FOUND", "FORBIDDEN", "FORBIDDEN", "APPLIED"]
    assert apply(trader, "MISTYPED") == "NOT_FOUND"


def test_one_who_trades_only_for_the_coming_owner_applies_for_that_one(rival):
    kit.load(
        {"entities": [{"code": "LOAD", "transfers": [{"participant": "BETA", "valid_from": DAY}]}]}
    )
    assert apply(kit.Api.of("both", ALPHA="VIEWER", BETA="TRADER")) == "APPLIED"
    assert rival.ask("{ approvals { totalCount } }") == {"totalCount": 1}


def test_an_automatic_offer_is_reviewed_by_its_own_participant_once(
    trader, viewer, rival, operator
):
    review = "mutation ($id: ID!) { reviewAutomaticOffer(id: $id) { review { reviewedBy } } }"
    for day in (kit.DAY_BEFORE, DAY):
        rival.submit(offer("RIVAL", day=day))
    trader.submit(offer(day=kit.DAY_BEFORE))
    kit.set_time(DEADLINE)
    made, submitted = (
        trader.effective(fields="id")["id"],
        rival.effective("RIVAL", fields="id")["id"],
    )
    refused = [(rival, made), (operator, made), (rival, submitted)]
    assert [api.error(review, id=id)[0] for api, id in refused] == ["NOT_FOUND"] * 3
    assert [api.ask(review, id=made) for api in (viewer, trader)] == [
        {"review": {"reviewedBy": "viewer"}}
    ] * 2
    unreviewed = [one["id"] for one in nodes(trader.ask(AUTOMATIC, filter={"reviewed": False}))]
    assert made not in unreviewed
