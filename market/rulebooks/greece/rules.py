"""Every ground for rejection, with its article."""

from market.rulebooks.grounds import Rules

BY_DIRECTION = "12.2(2), (3)"
CAPACITY_CHAPTER = "11"
DECLARATIONS = "10.6"
UPDATES = "14.3, 14.5"


class Rule(Rules):
    UNKNOWN_ENTITY = "12.1", "The sender represents no such entity on that day."
    UNKNOWN_MODE = "12.1", "The offer names no mode, or one that the entity lacks."
    NOT_REGISTERED = "12.1", "The registry has no capacity for that day, product or direction."
    GATE_NOT_OPEN = "12.1", "The offer arrived before the gate opened."
    GATE_CLOSED = "12.1", "The offer arrived at the deadline or after it."
    PERIOD_OUT_OF_RANGE = "12.1", "A curve names a period that the day does not have."
    DUPLICATE_CURVE = "12.1", "A period has more than one curve in the same direction."
    MISSING_CURVE = "12.1", "A period lacks a curve that the entity must offer."
    TOTAL_NOT_CAPACITY = "12.1", "A mode that must offer its whole capacity offers another total."
    TOTAL_ABOVE_CAPACITY = "12.1", "A mode that may offer a part of its capacity offers more."
    MALFORMED_CURVE = "12.2(1)", "A curve has unequal numbers of quantities and prices."
    PRICE_PRECISION = "12.2(1)", "A price is finer than a cent."
    QUANTITY_PRECISION = (
        "12.2(1)",
        "A quantity is finer than a tenth of a MW; in capacity, a thousandth.",
    )
    QUANTITY_BELOW_MINIMUM = "12.2(1)", "A level is below 1 MW, or an indivisible part below zero."
    STEP_COUNT = BY_DIRECTION, "A curve has no steps, or more than ten."
    QUANTITY_ORDER = BY_DIRECTION, "Upward levels fail to rise, or downward ones to fall."
    PRICE_ORDER = BY_DIRECTION, "An upward price falls, or a downward one rises."
    BELOW_TECHNICAL_MINIMUM = BY_DIRECTION, "The lowest level is under the technical minimum."
    PRICE_OUT_OF_LIMITS = "12.2(4)", "A price lies beyond the limits of its period."
    NO_PRICE_LIMITS = "12.2(4)", "No price limits are in force for a period."
    INDIVISIBLE_NOT_ALLOWED = "12.2(6)", "A step has an indivisible part without approval."
    INDIVISIBLE_TOO_LARGE = "12.2(6)", "An indivisible part is wider than its step."
    PRICE_WORSENED = (
        UPDATES,
        "An update is dearer upward, or cheaper downward, than the sealed curve.",
    )
    UNAVAILABLE_OUT_OF_RANGE = DECLARATIONS, "A declaration is below zero, or above the capacity."
    REASON_MISSING = DECLARATIONS, "A declaration gives no technical reason."
