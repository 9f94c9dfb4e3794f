"""Which changes to the registry are allowed. What this table does not name is refused."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from datetime import datetime
from operator import attrgetter
from typing import Any

from django.db.models import Model

from market import models
from market.models import Notification
from market.models.entities import CONTRIBUTION_FIELDS
from market.rulebooks.ireland.offer_data import COSTS
from market.services.greece import changes as greek
from market.services.greece.history import PARAMETERS
from market.services.ireland import changes as irish


@dataclass(frozen=True)
class Rule:
    """Its functions get the row before and after, and the time. A row that is not there is None."""

    changeable: str = ""
    removable: bool = False
    fault: Callable[[Any, Any, datetime], str | None] = lambda before, after, now: None
    notices: Callable[[Any, Any, datetime], Iterable[Notification]] = lambda before, after, now: ()
    # Whose Greek terms the row is a part of: an entity's, or the PARAMETERS.
    subject: Callable[[Any], str] | None = None


_ENTITY = attrgetter("entity_id")


def _parameters(row: Model) -> str:
    return PARAMETERS


RULES: dict[type[Model], Rule] = {
    models.Participant: Rule("name eic"),
    models.User: Rule("email is_active is_operator password last_login", removable=True),
    models.Membership: Rule("user participant role is_administrator", removable=True),
    models.Entity: Rule("name eic", subject=attrgetter("code")),
    models.Mode: Rule(subject=_ENTITY),
    models.Characteristics: Rule(
        "valid_from valid_until capacity_mw technical_minimum_mw hydro ramp_up_mw_per_min "
        + " ".join(CONTRIBUTION_FIELDS.values()),
        removable=True,
        subject=attrgetter("mode.entity_id"),
    ),
    models.Ownership: Rule("participant valid_from", removable=True, subject=_ENTITY),
    models.Approval: Rule(
        "status valid_from revoked_from reason",
        removable=True,
        fault=greek.fault_in_approval,
        subject=_ENTITY,
    ),
    models.PriceLimit: Rule(
        "scope issued_on in_force_from minimum maximum",
        removable=True,
        fault=greek.fault_in_decision,
        subject=_parameters,
    ),
    models.PriceRestriction: Rule(
        "in_force_from in_force_until minimum maximum binds_automatic_offers reason",
        removable=True,
        fault=greek.fault_in_restriction,
        subject=_parameters,
    ),
    models.CalendarParameters: Rule(
        "valid_from period_minutes gate_opens_days_before gate_opens_at gate_closes_at "
        "isp2_at isp3_at isp3_covers_from update_gate_minutes prices_may_worsen",
        removable=True,
        fault=greek.fault_in_calendar,
        notices=greek.moved_deadlines,
        subject=_parameters,
    ),
    models.DeadlineExtension: Rule(fault=greek.fault_in_extension, subject=_parameters),
    models.IrishUnit: Rule("name kind minimum_stable_mw hot_hours warm_hours priority_dispatch"),
    models.RampRate: Rule("direction from_mw mw_per_minute", removable=True),
    models.ReferenceCosts: Rule(f"valid_from energy_cost {' '.join(COSTS)}", removable=True),
    models.IrishPriceLimit: Rule(
        "in_force_from minimum maximum", removable=True, fault=irish.fault_in_limits
    ),
    models.ExchangeRate: Rule("valid_from eur_per_gbp", removable=True, fault=irish.fault_in_rate),
    models.IrishParameters: Rule(
        "valid_from opens_days_before gate_closure_1_at gate_closure_2_minutes "
        "default_data_months de_minimis_mwh par_mwh backup_price cost_margin_percent",
        removable=True,
        fault=irish.fault_in_parameters,
        notices=irish.moved_gates,
    ),
}


def fault_in_change(before: Model | None, after: Model | None, now: datetime) -> str | None:
    """`before` is None for a new row, and `after` for one that is removed."""
    row = before or after
    assert row
    rule = RULES.get(type(row))
    if rule is None:
        return f"This kind of record ({row._meta.verbose_name}) cannot be edited."
    if fault := rule.fault(before, after, now):
        return fault
    if after is None:
        return None if rule.removable else f"{row} stays on record, and cannot be removed."
    for field in row._meta.concrete_fields if before else ():
        changed = field.value_from_object(row) != field.value_from_object(after)
        if changed and field.name not in rule.changeable.split():
            return f"The {field.verbose_name} of {row} cannot be changed."
    return None
