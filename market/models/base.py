"""Building blocks of the tables."""

from collections.abc import Iterable
from decimal import Decimal
from enum import StrEnum
from typing import Any, Self, TypeVar
from uuid import UUID, uuid4

from django.core.exceptions import ValidationError
from django.db import models
from msgspec import Struct
from stdnum.eu import eic
from stdnum.exceptions import InvalidChecksum
from stdnum.exceptions import ValidationError as InvalidNumber

from market.rulebooks.codes import MAX_CODE_LENGTH, code_key
from market.rulebooks.numbers import trimmed

S = TypeVar("S", bound=Struct)


class ExactField(models.DecimalField[Any, Any]):
    """A decimal that reads back as 378, not as 378.000."""

    def from_db_value(self, value: Decimal | None, *_: object) -> Decimal | None:
        return None if value is None else trimmed(value)


def megawatts(label: str | None = None, *, optional: bool = False) -> Any:
    return ExactField(label, max_digits=9, decimal_places=3, null=optional, blank=optional)


def money(label: str | None = None, *, optional: bool = False) -> Any:
    return ExactField(label, max_digits=12, decimal_places=2, null=optional, blank=optional)


def figure(label: str | None = None, *, optional: bool = False) -> Any:
    return ExactField(label, max_digits=15, decimal_places=3, null=optional, blank=optional)


def limits_in_order(name: str) -> models.CheckConstraint:
    return check(
        name, models.Q(minimum__lte=models.F("maximum")), "The minimum cannot exceed the maximum."
    )


def as_struct(row: models.Model, kind: type[S], **given: object) -> S:
    """The rulebook's value with this row's columns of the same names."""
    names = (name for name in kind.__struct_fields__ if name not in given)
    return kind(**{name: getattr(row, name) for name in names}, **given)


def choices(members: Iterable[StrEnum]) -> list[tuple[str, str]]:
    return [(member.value, member.replace("_", " ").capitalize()) for member in members]


def check(name: str, condition: models.Q, message: str | None = None) -> models.CheckConstraint:
    return models.CheckConstraint(name=name, condition=condition, violation_error_message=message)


def one_of(name: str, field: str, members: Iterable[StrEnum]) -> models.CheckConstraint:
    return check(name, models.Q(**{f"{field}__in": [member.value for member in members]}))


def unique(name: str, *fields: str, message: str | None = None) -> models.UniqueConstraint:
    return models.UniqueConstraint(name=name, fields=fields, violation_error_message=message)


def validate_eic(code: str) -> None:
    try:
        if eic.validate(code) != code:
            raise InvalidNumber
    except InvalidChecksum:
        raise ValidationError(f"The check character of the EIC code {code} is wrong.") from None
    except InvalidNumber:
        raise ValidationError("An EIC code is 16 capitals, digits and hyphens.") from None


def eic_field() -> Any:
    return models.CharField(
        "EIC code", max_length=16, null=True, blank=True, unique=True, validators=[validate_eic]
    )


class Coded(models.Model):
    """Known by a code that never changes, and that is matched whatever its case."""

    code = models.CharField(primary_key=True, max_length=MAX_CODE_LENGTH)
    key = models.CharField(max_length=3 * MAX_CODE_LENGTH, unique=True, editable=False)
    name = models.CharField(max_length=200, blank=True)

    class Meta:
        abstract = True
        ordering = ["code"]

    def __str__(self) -> str:
        return self.code

    def save(self, *args: Any, **kwargs: Any) -> None:
        self.key = code_key(self.code)
        super().save(*args, **kwargs)

    def clean(self) -> None:
        if self.code != self.code.strip() or not self.code.isprintable():
            raise ValidationError({"code": "A code is printable text with no surrounding spaces."})
        twins = type(self)._default_manager.filter(key=code_key(self.code))
        if twin := twins.exclude(code=self.code).first():
            raise ValidationError({"code": f"{twin} exists, and codes match whatever their case."})


class Published(models.Model):
    """Shown to users under a random id, since serial numbers would tell of rivals' activity."""

    uid = models.UUIDField("id", default=uuid4, unique=True, editable=False)

    class Meta:
        abstract = True


class PublishedQuerySet(models.QuerySet[Any]):
    def with_uid(self, text: str) -> Self:
        try:
            return self.filter(uid=UUID(text))
        except ValueError:
            return self.none()


def last_key(model: type[models.Model]) -> int:
    """The highest serial number in the table, or 0."""
    return model._default_manager.order_by("pk").values_list("pk", flat=True).last() or 0
