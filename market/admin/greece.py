"""The Greek registry and parameters."""

from typing import Any

from django.contrib import admin, messages
from django.contrib.admin.options import IS_POPUP_VAR
from django.db.models import QuerySet, Value
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect
from django.urls import reverse
from django.utils.html import format_html_join

from market import models
from market.admin.base import RegistryAdmin, RegistryInline, now_of
from market.admin.day import asked_day
from market.admin.site import site
from market.rulebooks.greece.calendar import athens_time, dispatch_day_of
from market.rulebooks.periods import in_force
from market.services.greece.registry import Parameters
from market.services.registry.amendments import fault_in_change
from market.services.registry.readiness import next_mode


class OwnershipInline(RegistryInline):
    model = models.Ownership
    min_num = 1
    autocomplete_fields = ["participant"]


class ModeInline(RegistryInline):
    model = models.Mode
    verbose_name_plural = "modes (open one for its characteristics)"
    show_change_link = True
    can_delete = False
    max_num = 0
    readonly_fields = ["name"]


@admin.register(models.Entity, site=site)
class EntityAdmin(RegistryAdmin):
    list_display = ["code", "name", "kind", "owner_today", "eic"]
    list_filter = ["kind"]
    search_fields = ["code", "name", "eic"]
    fixed = ("code", "kind")
    inlines = [OwnershipInline, ModeInline]

    def get_queryset(self, request: HttpRequest) -> QuerySet[Any]:
        today = Value(dispatch_day_of(now_of(request)))
        rows: QuerySet[Any] = super().get_queryset(request).annotate(today=today)
        return rows.prefetch_related("ownerships")

    def owner_today(self, entity: Any) -> str | None:
        ownership = in_force(entity.ownerships.all(), entity.today)
        return ownership.participant_id if ownership else None

    def response_add(self, request: HttpRequest, obj: Any, *args: Any, **kwargs: Any) -> Any:
        return _on_to_its_mode(request, obj) or super().response_add(request, obj, *args, **kwargs)


def _on_to_its_mode(request: HttpRequest, entity: models.Entity) -> HttpResponse | None:
    path = next_mode(entity)
    if path is None or "_save" not in request.POST or IS_POPUP_VAR in request.POST:
        return None
    messages.success(request, f"Saved. Now give {entity} a mode, with its characteristics.")
    return redirect(path)


class CharacteristicsInline(RegistryInline):
    model = models.Characteristics
    min_num = 1
    template = admin.StackedInline.template
    fields = [
        ("valid_from", "valid_until"),
        ("capacity_mw", "technical_minimum_mw"),
        *((f"{reserve}_up_mw", f"{reserve}_down_mw") for reserve in ("fcr", "afrr", "mfrr")),
        ("ramp_up_mw_per_min", "hydro"),
    ]


@admin.register(models.Mode, site=site)
class ModeAdmin(RegistryAdmin):
    list_display = ["__str__", "latest_capacity_mw"]
    search_fields = ["entity__code", "name"]
    autocomplete_fields = ["entity"]
    fixed = ("entity", "name")
    inlines = [CharacteristicsInline]

    def get_queryset(self, request: HttpRequest) -> QuerySet[Any]:
        return super().get_queryset(request).prefetch_related("characteristics")

    def response_add(self, request: HttpRequest, obj: Any, *args: Any, **kwargs: Any) -> Any:
        return _on_to_its_mode(request, obj.entity) or super().response_add(
            request, obj, *args, **kwargs
        )

    @admin.display(description="latest capacity (MW)")
    def latest_capacity_mw(self, mode: models.Mode) -> object:
        return next((row.capacity_mw for row in mode.characteristics.all()), None)


@admin.register(models.Approval, site=site)
class ApprovalAdmin(RegistryAdmin):
    list_display = ["entity", "participant", "status", "applied_at", "valid_from", "revoked_from"]
    list_filter = ["status"]
    fields = [
        *("entity", "participant", "applied_at", "justification", "technical_documents"),
        *("status", "valid_from", "revoked_from", "reason"),
    ]
    readonly_fields = ["applied_at", "technical_documents"]
    autocomplete_fields = ["entity", "participant"]
    fixed = ("entity", "participant", "justification")

    def technical_documents(self, approval: models.Approval) -> str:
        documents = approval.documents.all() if approval.pk else []
        links = ((reverse("admin:download", args=[d.uid]), d.name) for d in documents)
        return format_html_join(", ", '<a href="{}">{}</a>', links) or "None"


@admin.register(models.PriceLimit, site=site)
class PriceLimitAdmin(RegistryAdmin):
    list_display = ["in_force_from", "scope", "minimum", "maximum", "issued_on"]
    list_filter = ["scope"]

    def has_change_permission(self, request: HttpRequest, obj: Any = None) -> bool:
        return not (obj and fault_in_change(obj, obj, now_of(request)))


@admin.register(models.PriceRestriction, site=site)
class PriceRestrictionAdmin(RegistryAdmin):
    list_display = [
        "in_force_from",
        "in_force_until",
        "minimum",
        "maximum",
        "binds_automatic_offers",
    ]


@admin.register(models.CalendarParameters, site=site)
class CalendarAdmin(RegistryAdmin):
    list_display = ["valid_from", "period_minutes", "gate_opens_days_before", "gate_closes_at"]


@admin.register(models.DeadlineExtension, site=site)
class DeadlineExtensionAdmin(RegistryAdmin):
    list_display = ["day", "closes_at", "reason"]

    def get_changeform_initial_data(self, request: HttpRequest) -> dict[str, Any]:
        return super().get_changeform_initial_data(request) | {
            "day": asked_day(request, Parameters())
        }

    def get_form(
        self, request: HttpRequest, obj: Any = None, change: bool = False, **kwargs: Any
    ) -> Any:
        if obj is None:
            gate = (parameters := Parameters()).day(asked_day(request, parameters))
            kwargs["help_texts"] = {
                "closes_at": f"Athens time. The deadline for {gate.day} is now "
                f"{athens_time(gate.gate_closes_at)}, and can move up to "
                f"{athens_time(gate.starts_at)}."
            }
        return super().get_form(request, obj, change, **kwargs)

    def has_change_permission(self, request: HttpRequest, obj: Any = None) -> bool:
        return obj is None
