"""The Irish registry, and what the system operator has reported."""

from django.contrib import admin
from django.utils.html import format_html

from market import models
from market.admin.base import RecordAdmin, RegistryAdmin, RegistryInline
from market.admin.site import site


class ReferenceCostsInline(RegistryInline):
    model = models.ReferenceCosts


class RampRateInline(RegistryInline):
    model = models.RampRate


@admin.register(models.IrishUnit, site=site)
class IrishUnitAdmin(RegistryAdmin):
    list_display = ["code", "name", "participant", "kind", "currency"]
    list_filter = ["kind", "currency"]
    search_fields = ["code", "name"]
    autocomplete_fields = ["participant"]
    fixed = ("code", "participant", "currency")
    inlines = [RampRateInline, ReferenceCostsInline]


@admin.register(models.IrishPriceLimit, site=site)
class IrishPriceLimitAdmin(RegistryAdmin):
    list_display = ["in_force_from", "minimum", "maximum"]


@admin.register(models.IrishParameters, site=site)
class IrishParametersAdmin(RegistryAdmin):
    list_display = ["valid_from", "gate_closure_1_at", "de_minimis_mwh", "par_mwh", "backup_price"]


@admin.register(models.ExchangeRate, site=site)
class ExchangeRateAdmin(RegistryAdmin):
    list_display = ["valid_from", "eur_per_gbp"]


@admin.register(models.Instruction, site=site)
class InstructionAdmin(RecordAdmin):
    columns = ["effective_at", "unit", "code", "target_mw", "issued_at", "ends_at", "withdrawn_at"]
    list_display = [*columns]
    fields = [*columns, "withdrawn_by", "withdrawal_reason", "ramp_up", "ramp_down", "uid", "page"]
    search_fields = ["=unit"]
    ordering = ["-effective_at"]

    def page(self, row: models.Instruction) -> str:
        link = f"/ireland/instructions/{row.uid}"
        return format_html('<a href="{}">See its acceptances, or withdraw it</a>', link)


@admin.register(models.PhysicalNotification, site=site)
class PhysicalNotificationAdmin(RecordAdmin):
    list_display = ["starts_at", "ends_at", "unit", "start_mw", "end_mw"]
    search_fields = ["=unit"]
    ordering = ["-starts_at"]


@admin.register(models.Flag, site=site)
class FlagAdmin(RecordAdmin):
    list_display = ["starts_at", "unit", "price", "quantity", "so_flagged", "non_marginal"]
    search_fields = ["=unit"]
    ordering = ["-starts_at"]


@admin.register(models.PublishedPrice, site=site)
class PublishedPriceAdmin(RecordAdmin):
    columns = ["starts_at", "minutes", "niv", "price", "backup_price"]
    list_display = [*columns]
    ordering = ["-starts_at"]


@admin.register(models.Calculation, site=site)
class CalculationAdmin(RecordAdmin):
    list_display = ["day", "version", "calculated_at", "calculated_by"]
    fields = ["day", "version", "calculated_at", "calculated_by", "inputs_digest", "remarks"]
    long_columns = ("inputs_json",)

    def remarks(self, calculation: models.Calculation) -> str:
        return "\n".join(calculation.notes) or "None"
