"""The Greek registry: entities, their modes, and what holds for them from which day."""

from datetime import date
from decimal import Decimal
from typing import Self

from django.core.exceptions import ValidationError
from django.db import models
from django.db.models import F, OuterRef, Q, Subquery

from market.models.accounts import Actor, Participant
from market.models.base import Coded, check, choices, eic_field, megawatts, unique
from market.rulebooks.codes import MAX_CODE_LENGTH, code_key
from market.rulebooks.greece import entities as rulebook
from market.rulebooks.greece.curves import CAPACITY_PRODUCTS, Product
from market.rulebooks.greece.entities import EntityKind
from market.rulebooks.grounds import Direction

CONTRIBUTION_FIELDS = {
    (product, direction): f"{product.lower()}_{direction.lower()}_mw"
    for product in CAPACITY_PRODUCTS
    for direction in Direction
}


class EntityQuerySet(models.QuerySet["Entity"]):
    def visible_to(self, actor: Actor, day: date) -> Self:
        """Those that the actor's participants represent on that day, each with its `owner`."""
        owners = Ownership.objects.filter(entity=OuterRef("pk"), valid_from__lte=day)
        owner = Subquery(owners.order_by("-valid_from").values("participant")[:1])
        return self.annotate(owner=owner).filter(actor.own("owner"), owner__isnull=False)


def entity_kinds() -> list[tuple[str, str]]:
    """A function, so that a new kind needs no migration."""
    return choices(EntityKind)


class Entity(Coded):
    kind = models.CharField(max_length=24, choices=entity_kinds)
    eic = eic_field()

    objects = EntityQuerySet.as_manager()

    class Meta(Coded.Meta):
        verbose_name_plural = "entities"

    def clean(self) -> None:
        super().clean()
        if stored := Entity.objects.filter(code=self.code).exclude(kind=self.kind).first():
            raise ValidationError({"kind": f"It is registered as {stored.kind}, for good."})


class Mode(models.Model):
    entity = models.ForeignKey(Entity, models.PROTECT, related_name="modes")
    name = models.CharField(
        max_length=MAX_CODE_LENGTH,
        blank=True,
        help_text="A configuration, or a name such as GENERATION. Empty if there is only one.",
    )

    class Meta:
        ordering = ["entity_id", "name"]
        constraints = [unique("one_mode_of_a_name", "entity", "name")]

    def __str__(self) -> str:
        return f"{self.entity_id} {self.name}".strip()

    def clean(self) -> None:
        entity = getattr(self, "entity", None)
        if entity is None or entity.kind not in list(EntityKind):
            return
        if fault := EntityKind(entity.kind).fault_in_mode_name(self.name):
            raise ValidationError({"name": fault})
        if self.name != self.name.strip() or not self.name.isprintable():
            raise ValidationError({"name": "A name is printable text with no surrounding spaces."})
        for other in Mode.objects.filter(entity_id=entity.code).exclude(name=self.name):
            if code_key(other.name) == code_key(self.name):
                raise ValidationError({"name": f"{other} exists; names match in any case."})


class Characteristics(models.Model):
    mode = models.ForeignKey(Mode, models.PROTECT, related_name="characteristics")
    valid_from = models.DateField()
    valid_until = models.DateField(
        null=True, blank=True, help_text="The last day, for a mode that leaves the market."
    )
    capacity_mw = megawatts("capacity (MW)")
    technical_minimum_mw = megawatts("technical minimum (MW)", optional=True)
    fcr_up_mw = megawatts("FCR up (MW)", optional=True)
    fcr_down_mw = megawatts("FCR down (MW)", optional=True)
    afrr_up_mw = megawatts("aFRR up (MW)", optional=True)
    afrr_down_mw = megawatts("aFRR down (MW)", optional=True)
    mfrr_up_mw = megawatts("mFRR up (MW)", optional=True)
    mfrr_down_mw = megawatts("mFRR down (MW)", optional=True)
    hydro = models.BooleanField(default=False, help_text="For the merit order; otherwise thermal.")
    ramp_up_mw_per_min = megawatts("ramp-up rate (MW a minute)", optional=True)

    class Meta:
        verbose_name = verbose_name_plural = "characteristics"
        ordering = ["mode", "-valid_from"]
        constraints = [
            unique("one_set_of_characteristics_a_day", "mode", "valid_from"),
            check("capacity_offerable", Q(capacity_mw__gte=1), "The capacity is at least 1 MW."),
            check(
                "minimum_within_capacity",
                Q(technical_minimum_mw__range=(0, F("capacity_mw"))),
                "The technical minimum lies between 0 and the capacity.",
            ),
            check(
                "ramp_not_negative", Q(ramp_up_mw_per_min__gte=0), "A ramp rate cannot be negative."
            ),
            check(
                "characteristics_end_after_start",
                Q(valid_until__gte=F("valid_from")),
                "The last day cannot come before the first.",
            ),
            check(
                "contributions_offerable",
                Q(
                    *(
                        Q((name, 0)) | Q((f"{name}__gte", 1))
                        for name in CONTRIBUTION_FIELDS.values()
                    )
                ),
                "A maximum contribution is 0, or at least 1 MW.",
            ),
        ]

    def __str__(self) -> str:
        return f"{self.mode} from {self.valid_from}"

    def clean(self) -> None:
        entity = getattr(getattr(self, "mode", None), "entity", None)
        has_none = entity and not EntityKind(entity.kind).traits.has_technical_minimum
        if self.technical_minimum_mw and has_none:
            raise ValidationError({"technical_minimum_mw": "This kind of entity has none."})

    def as_rule(self) -> rulebook.Characteristics:
        contributions: dict[Product, dict[Direction, Decimal]] = {}
        for (product, direction), name in CONTRIBUTION_FIELDS.items():
            if value := getattr(self, name):
                contributions.setdefault(product, {})[direction] = value
        return rulebook.Characteristics(
            valid_from=self.valid_from,
            valid_until=self.valid_until,
            capacity_mw=self.capacity_mw,
            technical_minimum_mw=self.technical_minimum_mw,
            max_contribution_mw=contributions,
            hydro=self.hydro,
            ramp_up_mw_per_min=self.ramp_up_mw_per_min,
        )


class Ownership(models.Model):
    """It lasts until the entity's next one, so two owners can never overlap."""

    entity = models.ForeignKey(Entity, models.PROTECT, related_name="ownerships")
    participant = models.ForeignKey(Participant, models.PROTECT)
    valid_from = models.DateField()

    class Meta:
        ordering = ["entity_id", "-valid_from"]
        constraints = [unique("one_owner_a_day", "entity", "valid_from")]

    def __str__(self) -> str:
        return f"{self.entity_id} with {self.participant_id} from {self.valid_from}"
