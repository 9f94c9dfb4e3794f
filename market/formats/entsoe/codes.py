"""The entries of ENTSO-E's code lists that we use."""

from dataclasses import dataclass
from enum import StrEnum

from market.rulebooks.greece.curves import Product
from market.rulebooks.grounds import Direction

BID_NAMESPACE = "urn:iec62325.351:tc57wg16:451-7:reservebiddocument:7:"
ACKNOWLEDGEMENT_NAMESPACE = "urn:iec62325.351:tc57wg16:451-1:acknowledgementdocument:8:1"
EIC, GREEK_NATIONAL = "A01", "NGR"
SYSTEM_OPERATOR, SERVICE_PROVIDER = "A04", "A46"
GREECE = "10YGR-HTSO-----Y"
COMPLETE_SET = "B40"
MODE_PREFIX = "ISP/"

DIRECTIONS = {"A01": Direction.UP, "A02": Direction.DOWN}
BUSINESS_TYPES = {
    "B74": Product.ENERGY,
    "A95": Product.FCR,
    "A96": Product.AFRR,
    "A97": Product.MFRR,
}
PROCESS_TYPES = {
    "A52": Product.FCR,
    **dict.fromkeys(["A51", "A67", "A68"], Product.AFRR),
    **dict.fromkeys(["A47", "A60", "A61"], Product.MFRR),
}


class Reason(StrEnum):
    ACCEPTED = "A01"
    REJECTED = "A02"
    PARTLY_REJECTED = "A03"
    INTERVAL = "A04"
    NO_CONTRACT = "A05"
    RESOLUTION = "A41"
    QUANTITY = "A42"
    SIGNED_QUANTITY = "A46"
    POSITION = "A49"
    VERSION_CONFLICT = "A51"
    WRONG_RECEIVER = "A53"
    SERIES_CONFLICT = "A55"
    GATE = "A57"
    LOCAL_RULES = "A59"
    CURRENCY = "A61"
    BUSINESS_TYPE = "A62"
    RESOURCE = "A64"
    TECHNICAL_LIMITS = "A65"
    MISSING = "A69"
    SENDER = "A78"
    PROCESS_TYPE = "A79"
    UNPROCESSABLE = "A94"
    COMPLEMENT = "A95"
    PRICE_LIMITS = "B51"


GROUND_REASONS = {
    **dict.fromkeys(["UNKNOWN_ENTITY", "UNKNOWN_MODE", "NOT_REGISTERED"], Reason.RESOURCE),
    **dict.fromkeys(["GATE_NOT_OPEN", "GATE_CLOSED"], Reason.GATE),
    **dict.fromkeys(["PRICE_OUT_OF_LIMITS", "NO_PRICE_LIMITS"], Reason.PRICE_LIMITS),
    **dict.fromkeys(["TOTAL_ABOVE_CAPACITY", "BELOW_TECHNICAL_MINIMUM"], Reason.TECHNICAL_LIMITS),
    **dict.fromkeys(["TOTAL_NOT_CAPACITY", "QUANTITY_PRECISION"], Reason.QUANTITY),
    "MISSING_CURVE": Reason.POSITION,
    "DUPLICATE_CURVE": Reason.SERIES_CONFLICT,
}


@dataclass(frozen=True)
class Party:
    code: str
    scheme: str = EIC


@dataclass(frozen=True)
class Objection:
    """A reason in an acknowledgement, for one time series or, with none, for the document."""

    reason: Reason
    text: str
    series: str | None = None
