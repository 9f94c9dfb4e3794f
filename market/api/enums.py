"""The rulebooks' and the tables' own enums, described for GraphQL."""

from enum import StrEnum

from market.api.declaring import enum
from market.models import ApprovalStatus, Channel, EventKind, Kind, Role, Topic
from market.rulebooks.greece.curves import BalancingProcess, Basis, Origin, Product
from market.rulebooks.greece.entities import Duty, EntityKind
from market.rulebooks.greece.feeds import RunKind
from market.rulebooks.grounds import Column, Direction, Status
from market.rulebooks.ireland.offer_data import Currency, Source, UnitKind
from market.services.greece.positions import State
from market.services.offers.aftermaths import Mending


class CapacityProduct(StrEnum):
    FCR = "FCR"
    AFRR = "AFRR"
    MFRR = "MFRR"


class OfferFileFormat(StrEnum):
    CSV = "CSV"
    XLSX = "XLSX"
    XML = "XML"


class TableFormat(StrEnum):
    CSV = "CSV"
    XLSX = "XLSX"


_RESERVES = {
    "FCR": "Frequency containment reserve.",
    "AFRR": "Automatic frequency restoration reserve.",
    "MFRR": "Manual frequency restoration reserve.",
}
_PRODUCTS = {"ENERGY": "Balancing energy.", **_RESERVES}
_SOURCES = {
    "SIMPLE": "Irish curves for given settlement periods.",
    "DAY_COMPLEX": "Irish curves and costs for one Trading Day.",
    "DEFAULT_COMPLEX": "Irish curves and costs for every day from a date.",
}
_TABLES = {"CSV": "Comma-separated text in UTF-8.", "XLSX": "An Excel workbook."}

enum(Status, "A verdict.", VALIDATED="It passed every rule.", REJECTED="It has grounds.")
enum(
    Direction,
    "Which way a curve goes from the schedule.",
    UP="More generation or less consumption; in Ireland, inc.",
    DOWN="Less generation or more consumption; in Ireland, dec.",
)
enum(
    Basis,
    "How the quantities of a downward energy curve are given.",
    "QuantityBasis",
    LEVEL="Falling levels, from the total down.",
    CUMULATIVE="Rising reductions, up to the total.",
)
enum(
    Origin,
    "Where a curve came from.",
    SUBMITTED="The participant sent it.",
    PREVIOUS_DAY="The gate copied the prices of the day before.",
    PRICE_LIMIT="The gate filled a gap in pumping or charging at the price limit.",
    UPDATED="The participant updated it for a balancing process, after the seal.",
)
enum(
    Column,
    "A cell of a step.",
    "StepColumn",
    QUANTITY="Its quantity.",
    PRICE="Its price.",
    INDIVISIBLE="Its indivisible part.",
)
enum(CapacityProduct, "A kind of balancing capacity.", **_RESERVES)
enum(Product, "What a Greek offer is for.", **_PRODUCTS)
enum(Source, "A kind of Commercial Offer Data.", "OfferDataSource", **_SOURCES)
enum(
    Kind,
    "What a submission holds.",
    "SubmissionKind",
    **_PRODUCTS,
    **_SOURCES,
    MFRR_UPDATE="A real-time update of energy curves, for mFRR.",
    AFRR_UPDATE="Likewise, for aFRR.",
    NON_AVAILABILITY="A declaration of capacity that is not available.",
)
enum(
    Channel,
    "How a submission came.",
    PORTAL="From a login.",
    API="By GraphQL, with a token.",
    ENTSOE="As a ReserveBid document, with a token.",
    COMMAND_LINE="From the operator, on the participant's behalf.",
)
enum(Role, "What a user may do.", VIEWER="Read, and make dry runs.", TRADER="Submit as well.")
enum(
    EntityKind,
    "A kind of Balancing Service Entity.",
    **{kind.name: kind.traits.description for kind in EntityKind},
)
enum(
    Duty,
    "What a mode must offer.",
    GENERATING="Its whole capacity, in every period and direction.",
    PUMPING="Its whole pumping or charging power; the gate fills the gaps.",
    PORTFOLIO="Energy only where it offers capacity.",
)
enum(
    State,
    "Where an offer stands on a day.",
    "PositionState",
    IN_BREACH="The gate closed on an offer that was due and could not be made.",
    REJECTED="The last attempt was rejected, and the gate is open.",
    MISSING="Curves are due, and the gate is open.",
    AUTOMATIC="The gate made some or all of the curves.",
    VALIDATED="A validated offer covers all that is due.",
    OPTIONAL="No offer is due, and there is none.",
)
enum(
    Topic,
    "What a notification is about.",
    REJECTION="A submission was rejected.",
    AUTOMATIC_OFFER="The gate made an offer.",
    BREACH="The gate recorded a breach.",
    ENERGY_OWED="A capacity offer calls for an energy offer.",
    REMINDER="Offers are owed, an hour before the deadline.",
    PRICE_LIMITS="Price limits were decided or restricted.",
    NO_LONGER_FITS="The registry changed under a validated offer.",
    APPROVAL="An application for indivisible steps moved on.",
    DEADLINE_EXTENDED="The operator moved a deadline.",
    DEFAULT_DATA="An Irish unit had no data for the day at Gate Closure 1.",
    NON_AVAILABILITY="A mode's availability was declared.",
)
enum(
    ApprovalStatus,
    "How far an application has come.",
    APPLIED="It awaits the operator.",
    APPROVED="It holds from a date.",
    REFUSED="It was refused, with a reason.",
    REVOKED="It was approved, and ends on a date.",
)
enum(
    RunKind,
    "A run of the Integrated Scheduling Process.",
    ISP1="At the deadline, for the whole day.",
    ISP2="Before the day starts, for the whole day.",
    ISP3="During the day, for its later periods.",
    AD_HOC="On demand, for chosen periods.",
)
enum(
    BalancingProcess,
    "A process that activates balancing energy.",
    MFRR="Manual; it gets indivisible quantities.",
    AFRR="Automatic; it does not.",
)
enum(
    UnitKind,
    "A kind of Irish unit.",
    GENERATOR="It has no-load and start costs.",
    DEMAND_SIDE="It has a shutdown cost.",
)
enum(Currency, "What a unit offers in.", EUR="Euro.", GBP="Pounds sterling.")
enum(TableFormat, "A format for a table.", **_TABLES)
enum(OfferFileFormat, "A format for offers.", **_TABLES, XML="An ENTSO-E ReserveBid document.")
enum(
    EventKind,
    "What an event tells of.",
    SUBMISSION="A submission was stored.",
    NOTIFICATION="You have a notification.",
    DEADLINE="A Dispatch Day's deadline has moved, or an edit has opened or shut its gate.",
    SEAL="A Dispatch Day is sealed.",
)
enum(
    Mending,
    "What has become of a rejection.",
    OPEN="Nothing validated has come since, and there is still time.",
    MENDED="A later submission was validated in its place.",
    CLOSED="Its gate has closed.",
)
