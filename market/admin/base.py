"""Admin forms go through the same checks, history and notices as a market file."""

from collections.abc import Callable
from datetime import datetime
from typing import Any

from django import forms
from django.contrib import admin
from django.contrib.admin.utils import unquote
from django.core.exceptions import ValidationError
from django.db.models import Model, QuerySet
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect
from django.utils.http import urlencode

from market.models import Actor, User
from market.plumbing import clock
from market.services.registry.amendments import fault_in_change
from market.services.registry.editing import Editor, check_change, editing, validate_time
from market.web.middleware import arrival_time

EDITOR = "offerbook.editor"


def actor_of(request: HttpRequest) -> Actor:
    assert isinstance(request.user, User)
    return Actor.of(request.user)


def now_of(request: HttpRequest) -> datetime:
    return arrival_time(request).market


class CheckedForm(forms.ModelForm[Any]):
    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        for field in self.fields.values():
            field.validators.append(validate_time)
            # Django gives no label to the cells of an inline, nor to the halves of a date and time.
            widget: Any = getattr(field.widget, "widget", field.widget)
            for half, part in zip(("date", "time"), getattr(widget, "widgets", ()), strict=False):
                part.attrs["aria-label"] = f"{field.label}, {half}"
            if not hasattr(widget, "widgets"):
                field.widget.attrs["aria-label"] = widget.attrs["aria-label"] = field.label

    def _post_clean(self) -> None:
        super()._post_clean()  # type: ignore[misc]
        if not self.errors:
            try:
                check_change(self.instance, clock.read().market)
            except ValidationError as error:
                self.add_error(None, error)


class LabelledFormSet(forms.BaseInlineFormSet[Any, Any, Any]):
    deletion_widget: Any = forms.CheckboxInput({"aria-label": "Delete"})


class RegistryInline(admin.TabularInline[Any, Any]):
    formset = LabelledFormSet
    form = CheckedForm
    extra = 0


class RegistryAdmin(admin.ModelAdmin[Any]):
    form = CheckedForm
    actions: Any = None
    # Fields that others refer to by their text, and that are therefore set once.
    fixed: tuple[str, ...] = ()

    def get_readonly_fields(self, request: HttpRequest, obj: Any = None) -> list[str]:
        return [*self.readonly_fields, *(self.fixed if obj else ())]

    def has_delete_permission(self, request: HttpRequest, obj: Any = None) -> bool:
        return not self.fixed and not (obj and fault_in_change(obj, None, now_of(request)))

    def changeform_view(self, request: HttpRequest, *args: Any, **kwargs: Any) -> HttpResponse:
        return _editing(super().changeform_view, request, *args, **kwargs)

    def delete_view(self, request: HttpRequest, *args: Any, **kwargs: Any) -> HttpResponse:
        return _editing(super().delete_view, request, *args, **kwargs)

    def history_view(
        self, request: HttpRequest, object_id: str, *_: Any, **__: Any
    ) -> HttpResponse:
        query = urlencode({"table": str(self.opts.verbose_name), "row_key": unquote(object_id)})
        return redirect(f"/admin/market/registryedit/?{query}")

    def save_model(self, request: HttpRequest, obj: Model, form: Any, change: bool) -> None:
        editor_of(request).save(obj, checked=True)

    def save_formset(self, request: HttpRequest, form: Any, formset: Any, change: bool) -> None:
        rows = formset.save(commit=False)
        for row in formset.deleted_objects:
            editor_of(request).delete(row)
        for row in rows:
            editor_of(request).save(row, checked=True)

    def delete_model(self, request: HttpRequest, obj: Model) -> None:
        editor_of(request).delete(obj)


class RecordAdmin(admin.ModelAdmin[Any]):
    """For what nobody may add, change or delete here."""

    actions: Any = None
    show_full_result_count = False
    show_facets = admin.ShowFacets.NEVER
    long_columns: tuple[str, ...] = ()

    def get_queryset(self, request: HttpRequest) -> QuerySet[Any]:
        return super().get_queryset(request).defer(*self.long_columns)

    def has_add_permission(self, request: HttpRequest) -> bool:
        return False

    def has_change_permission(self, request: HttpRequest, obj: Any = None) -> bool:
        return False

    def has_delete_permission(self, request: HttpRequest, obj: Any = None) -> bool:
        return False


def editor_of(request: HttpRequest) -> Editor:
    editor: Editor = request.META[EDITOR]
    return editor


def _editing(
    view: Callable[..., HttpResponse], request: HttpRequest, *args: Any, **kwargs: Any
) -> HttpResponse:
    if request.method != "POST":
        return view(request, *args, **kwargs)
    with editing(actor_of(request), now_of(request)) as request.META[EDITOR]:
        return view(request, *args, **kwargs)
