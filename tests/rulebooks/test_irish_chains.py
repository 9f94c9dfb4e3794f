from datetime import date, timedelta
from decimal import Decimal
from itertools import pairwise

import pytest
from hypothesis import given
from hypothesis import strategies as st

from market.rulebooks.ireland.calculation import window_for
from market.rulebooks.ireland.calendar import start_of
from market.rulebooks.ireland.chains import Chain
from market.rulebooks.ireland.offer_data import PriceCurve
from tests.rulebooks.greek import decimals, numbers
from tests.rulebooks.irish import (
    DAY,
    acceptances,
    at,
    calculated,
    chain,
    clock_of,
    corners,
    default,
    notified,
    order,
    plant,
    settled_mwh,
    simple,
)

SIX_A_MINUTE = plant("0 6")


def test_a_move_and_its_holds_each_have_a_tail_and_the_way_back_makes_no_bid():
    assert chain(SIX_A_MINUTE, order("10:00", 60), order("10:50", 0, ends="11:00")) == [
        ("move", "10:00", "10:10", 10),
        ("hold", "10:10", "10:30", 20),
        ("hold", "10:30", "10:50", 20),
        ("move", "10:50", "11:00", 0),
    ]


def test_a_move_made_at_once_is_also_the_first_hold():
    assert chain(order("10:10", 60, ends="11:00")) == [
        ("move", "10:10", "10:30", 20),
        ("hold", "10:30", "11:00", 30),
    ]


def test_a_move_is_not_broken_by_a_period_but_is_by_the_next_instruction():
    assert chain(plant("0 1"), order("10:24", 60), order("10:54", 0, ends="10:55")) == [
        ("move", "10:24", "10:54", 15),
        ("move", "10:54", "10:55", 0),
    ]


def test_an_instruction_stands_from_long_before_the_day_and_yesterdays_tail_runs_into_it():
    tail, first, *rest = chain(SIX_A_MINUTE, order("-400 10:00", 60))
    assert (tail, first) == (("hold", "22:30", "23:00", 5), ("hold", "23:00", "23:30", 30))
    assert (len(rest), rest[-1]) == (47, ("hold", "22:30", "23:00", 25))


@pytest.mark.parametrize(
    ("effective", "first"),
    [("-2 22:59", ("hold", "23:00", "23:30", 30)), ("-2 23:00", ("move", "23:00", "23:00", 518.4))],
)
def test_an_instruction_from_before_yesterday_has_reached_its_target_however_slow(effective, first):
    assert first in chain(order(effective, 60, ramp_up="0.01"))


@pytest.mark.parametrize(
    ("given", "first"),
    [
        ([order("-1 22:00", 60)], ("hold", "23:00", "23:30", 30)),
        ([order("-1 23:00", 60), order("-1 23:00", 40)], ("move", "23:00", "23:00", 0)),
        (
            [plant("0 6"), order("-1 22:00", 60), order("-1 22:55", 0)],
            ("hold", "22:30", "22:55", 1.25),
        ),
    ],
    ids=["not one that closed at 23:00", "one that was overtaken at 23:00", "one with a tail"],
)
def test_the_first_acceptance_of_a_day(given, first):
    assert chain(*given)[0] == first


def test_a_move_across_the_start_of_the_day_is_listed_though_it_has_no_energy():
    found = chain(SIX_A_MINUTE, order("-1 22:00", 60), order("-1 22:55", 0))
    assert found[1] == ("move", "22:55", "23:05", 0)


def test_notifications_count_from_the_start_of_yesterday_to_the_end_of_the_day():
    outside = notified(9, end="-2 23:00"), notified(9, start="23:00")
    inside = notified(5, "-2 23:00", "-2 23:01")
    profile = Chain(window_for(DAY, plant()), plant(), [*outside, inside]).notified
    assert profile.lines == [(0, 1, 5, 5), (1, 48 * 60, 0, 0)]


@pytest.mark.parametrize(("ends", "closes"), [(None, "10:40"), ("10:20", "10:50")])
def test_a_move_starts_from_the_last_target_unless_that_has_ended(ends, closes):
    found = chain(order("10:00", 60, ends=ends), order("10:30", 120, ramp_up=6, ends="11:00"))
    assert found[1][:3] == ("move", "10:30", closes)


@pytest.mark.parametrize(
    ("instruction", "path"),
    [
        (order("10:00", 130), [("10:00", 100), ("10:05", 130), ("10:20", 100)]),
        (order("10:00", 70), [("10:00", 100), ("10:15", 70), ("10:20", 100)]),
        (order("10:00", 70, ramp_down=3), [("10:00", 100), ("10:10", 70), ("10:15", 100)]),
    ],
)
def test_a_move_and_its_tail_each_take_the_rate_for_their_way(instruction, path):
    move, *_ = acceptances(plant(up="0 6", down="0 2"), notified(100), instruction)
    assert corners(move.path) == path


@pytest.mark.parametrize(
    ("notifications", "end"),
    [
        ([notified(30, "10:00", "11:00")], ("10:35", 30)),
        ([notified(30, "10:00", "10:35"), notified(30, "10:35", "11:00")], ("10:35", 30)),
        ([notified(100, "10:32", "11:00")], ("10:32", 48)),
        ([notified("53.5", "10:00", "10:31"), notified("53.5", "10:31", "11:00")], ("10:31", 53.5)),
    ],
    ids=["on the way", "at a corner", "where it jumps past", "not just short of it"],
)
def test_a_tail_ends_where_it_meets_the_notification(notifications, end):
    [move] = acceptances(*notifications, order("10:00", 60, ends="10:30", ramp_down=6))
    assert corners(move.path)[-1] == end


@pytest.mark.parametrize(
    "orders",
    [[order("10:00", 60), order("10:10", 0)], [order("-1 22:00", 60, ends="-1 23:00")]],
    ids=["a move stopped at a change of rate", "a tail from the start of the day"],
)
def test_every_line_of_a_chain_takes_some_time(orders):
    unit = plant("0 3 30 6")
    for link in Chain(window_for(DAY, unit), unit, []).links(orders):
        assert all(n.start < n.end for n in [*link.path, *(shift.new for shift in link.shifts)])


@pytest.mark.parametrize(
    ("unit", "rates", "closes"),
    [
        (plant("20 2 40 10"), {}, "10:22"),
        (plant("0 2 40 0"), {}, "10:20"),
        (SIX_A_MINUTE, {"ramp_up": 3}, "10:20"),
        (SIX_A_MINUTE, {"ramp_up": 0, "ramp_down": 1}, "10:10"),
        (plant(), {"ramp_up": 0}, "10:30"),
    ],
    ids=["by level", "none above a level", "its own wins", "0 is not given", "neither"],
)
def test_ramp_rates(unit, rates, closes):
    assert chain(unit, order("10:00", 60, **rates))[0][:3] == ("move", "10:00", closes)


@pytest.mark.parametrize(
    ("code", "mw", "mwh"),
    [("SYNC", 10, 15), ("sync", 80, 30), ("DESY", 70, -10), ("MWOF", 10, -5), ("TRIP", 0, 0)],
)
def test_targets(code, mw, mwh):
    found = chain(plant(minimum_stable_mw=50), notified(20), order("10:00", mw, code, ends="10:30"))
    assert sum(link[3] for link in found) == mwh


def test_of_two_instructions_for_one_moment_the_later_is_followed():
    found = chain(order("10:00", 100, ends="10:30"), order("10:00", 40, ends="10:30"))
    assert [link[3] for link in found] == [0, 20]


def test_wind_is_held_under_the_lower_cap_until_each_is_lifted():
    assert chain(
        SIX_A_MINUTE,
        notified(100),
        order("10:00", 70, "WIND LOCL"),
        order("10:30", 40, "WIND CURL"),
        order("11:00", 0, "WIND CRLO"),
        order("11:30", 0, "WIND LCLO"),
    ) == [
        ("move", "10:00", "10:30", -15),
        ("move", "10:30", "11:00", -30),
        ("move", "11:00", "11:30", -15),
        ("move", "11:30", "11:30", 0),
    ]


def test_a_cap_that_ends_by_itself_leaves_the_other_to_hold():
    assert chain(
        notified(100),
        order("10:00", 70, "WIND LOCL", ends="11:30"),
        order("10:30", 40, "WIND CURL", ends="11:00"),
    ) == [
        ("move", "10:00", "10:30", -15),
        ("move", "10:30", "11:00", -30),
        ("hold", "11:00", "11:30", -15),
    ]


def test_a_cap_stands_from_long_before_the_day():
    found = chain(notified(100), order("-400 10:00", 40, "WIND CURL"))
    assert [(kind, mwh) for kind, _, _, mwh in found] == [("hold", -30)] * 48


@pytest.mark.parametrize(
    ("before", "target", "after", "mwh"), [(0, 60, 100, -3.75), (100, 40, 0, 3.75)]
)
def test_lifting_a_cap_takes_back_what_is_left_of_an_earlier_tail(before, target, after, mwh):
    """The tail is 60 MW from the notification at 10:30, and 30 MW as that jumps past it."""
    jumping = notified(before, end="10:35"), notified(after, start="10:35")
    found = chain(SIX_A_MINUTE, *jumping, order("10:00", target), order("10:30", 0, "WIND CRLO"))
    assert found[-1] == ("move", "10:30", "10:35", mwh)


def test_a_cap_takes_only_what_the_notification_has_above_it():
    rising = notified(0, "10:00", "10:30", end_mw=120)
    assert chain(rising, order("10:00", 60, "WIND CURL", ends="10:30"))[0][3] == -7.5


@pytest.mark.parametrize("code", ["WIND CURL", "WIND CRLO"])
def test_a_cap_that_never_binds_changes_no_later_move(code):
    given = plant("0 1"), notified(150, "08:00", "10:00"), order("10:00", 100, ends="12:00")
    assert chain(*given, order("09:00", 500, code))[-2:] == chain(*given)


def test_each_hold_selects_its_own_data_and_its_tail_keeps_it():
    result = calculated(
        SIX_A_MINUTE,
        default(80),
        simple(200, 23, 23),
        order("10:00", 60, issued="08:00", ends="11:00"),
    )
    assert [
        (a.pricing.source, sorted({clock_of(q.starts_at) for q in a.settlement[0].quantities}))
        for a in result.acceptances["U"]
    ] == [
        ("DEFAULT_COMPLEX", ["10:00"]),
        ("SIMPLE", ["10:00", "10:30"]),
        ("DEFAULT_COMPLEX", ["10:30", "11:00"]),
    ]


LEVEL = decimals(-50, 300, 1)
RATES = st.sampled_from(["", "0 6", "0 0.7", "0 9 54 2.295 93 5.795", "0 4 100 0"])
CODES = ["MWOF"] * 4 + ["SYNC", "DESY", "WIND LOCL", "WIND LCLO", "WIND CURL", "WIND CRLO"]
# Those of 48, 46 and 50 periods.
DAYS = st.sampled_from([DAY, date(2026, 3, 29), date(2026, 10, 25)])
STEPS = PriceCurve(numbers("-20 40 93 200"), numbers("10 20 30 40"))


@st.composite
def unit_days(draw):
    day = draw(DAYS)

    def moment(minute):
        return start_of(day) + timedelta(minutes=minute)

    minutes = st.integers(-90, 300) | st.integers(1300, 1500)
    orders = [
        order(moment(start), mw, code, moment(start - lead), length and moment(start + length))
        for start, mw, code, lead, length in draw(
            st.lists(
                st.tuples(
                    minutes,
                    LEVEL,
                    st.sampled_from(CODES),
                    st.sampled_from([0, 10, 120]),
                    st.none() | st.integers(1, 90),
                ),
                min_size=1,
                max_size=5,
            )
        )
    ]
    edges = sorted(draw(st.sets(minutes, max_size=5)))
    notifications = [
        notified(draw(LEVEL), moment(start), moment(end), draw(LEVEL))
        for start, end in pairwise(edges)
    ]
    return day, plant(draw(RATES), draw(RATES)), orders, notifications


def area(profile, start, end):
    lines = profile.within(start, end)
    return sum((n.end - n.start) * (n.start_mw + n.end_mw) / 120 for n in lines)


@given(unit_days())
def test_acceptances_sum_to_the_area_between_the_profiles_however_they_are_cut(given):
    day, unit, orders, notifications = given
    result = calculated(unit, *orders, *notifications, default(STEPS, STEPS), day=day)
    profiles = Chain(window_for(day, unit), unit, notifications)
    list(profiles.links([o for o in orders if o.effective_at < start_of(day + timedelta(1))]))
    expected = area(profiles.instructed, profiles.day_start, profiles.end)
    expected -= area(profiles.notified, profiles.day_start, profiles.end)
    statement, rounding = result.statements["U"], Decimal("0.0005")
    assert abs(statement.mwh - expected) <= rounding * (len(statement.lines) + 10)
    for acceptance in result.acceptances["U"]:
        cuts = len(acceptance.pricing.quantities) + 10
        assert abs(acceptance.pricing.mwh - settled_mwh(acceptance)) <= 2 * rounding * cuts


@pytest.mark.parametrize(("day", "periods"), [(date(2026, 3, 29), 46), (date(2026, 10, 25), 50)])
def test_a_clock_change_day_has_a_hold_for_each_of_its_periods(day, periods):
    result = calculated(default(), order("10:00", 60), day=day)
    lines = result.statements["U"].lines
    assert [(line.period, line.mwh) for line in lines] == [(p + 1, 30) for p in range(periods)]
    assert len(result.ranked_sets) == 6 * periods


@given(unit_days(), st.integers(-200, 400), st.booleans())
def test_data_received_later_never_reprices_an_earlier_acceptance(given, minute, is_simple):
    day, unit, orders, notifications = given
    sent = at(start_of(day) + timedelta(minutes=minute))
    later = simple(500, 1, 46, sent, day) if is_simple else default(500, sent=sent)
    before, after = (
        [
            a.pricing
            for a in calculated(unit, *orders, *notifications, *data, day=day).acceptances["U"]
            if (a.opens_at if a.kind == "HOLD" else a.instruction.issued_at) < sent
        ]
        for data in ([default()], [default(), later])
    )
    assert before == after
