from decimal import Decimal

import pytest

from market.rulebooks.greece.availability import Declaration, Outage
from market.rulebooks.proposals import Span, spans_of, subject_code
from tests.rulebooks.greek import DAY, DOWN, UP, curve, offer
from tests.rulebooks.irish import data

OFFER = offer(curve(UP, "400", "50", 1, 8), curve(DOWN, "400", "40", 5, 96))
DECLARATION = Declaration(entity="E", day=DAY, reason="A leak", ranges=(Outage(3, 7, Decimal(9)),))


@pytest.mark.parametrize(
    ("proposal", "subject", "spans"),
    [
        (OFFER, "E", [Span(UP, 1, 8), Span(DOWN, 5, 96)]),
        (DECLARATION, "E", [Span(None, 3, 7)]),
        (data(periods=(2, 4)), "U", [Span(None, 2, 4)]),
        (data(), "U", []),
    ],
    ids=["an offer", "a declaration", "simple data", "complex data"],
)
def test_a_proposal_names_its_subject_and_its_periods(proposal, subject, spans):
    assert (subject_code(proposal), spans_of(proposal)) == (subject, spans)


@pytest.mark.parametrize(
    ("other", "overlaps"),
    [
        (Span(UP, 1, 4), False),
        (Span(UP, 1, 5), True),
        (Span(UP, 8, 12), True),
        (Span(UP, 9, 12), False),
        (Span(DOWN, 5, 8), False),
    ],
)
def test_spans_overlap_if_they_share_a_period_in_one_direction(other, overlaps):
    assert Span(UP, 5, 8).overlaps(other) == overlaps
