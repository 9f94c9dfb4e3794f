"""The admin site: its login is the portal's, and its first page is the operator's day."""

from collections.abc import Callable
from typing import Any

from django.contrib import admin
from django.contrib.auth.views import redirect_to_login
from django.core.exceptions import PermissionDenied
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect
from django.template.response import TemplateResponse
from django.urls import URLPattern, URLResolver, path, reverse

from market.admin import day, merit_order, uploads
from market.errors import Refusal
from market.services.greece.sealing import close_gates
from market.web.authentication import pending_step
from market.web.middleware import arrival_time

SECTIONS = {
    "Offers": "Submission Book BookEntry SchedulingRun",
    "Greek registry": "Entity Mode Approval",
    "Greek parameters": "PriceLimit PriceRestriction CalendarParameters DeadlineExtension",
    "Ireland": "IrishUnit IrishPriceLimit IrishParameters ExchangeRate Instruction "
    "PhysicalNotification Flag PublishedPrice Calculation",
    "Access": "Participant User Token",
    "Records": "RegistryEdit Mail",
}


class OperatorSite(admin.AdminSite):
    site_header = site_title = "Offerbook"

    def has_permission(self, request: HttpRequest) -> bool:
        return super().has_permission(request) and not pending_step(request)

    def login(self, request: HttpRequest, extra_context: Any = None) -> HttpResponse:
        if step := pending_step(request):
            return redirect_to_login(request.GET.get("next", "/admin/"), reverse(step))
        if not self.has_permission(request):
            raise PermissionDenied
        return redirect("admin:index")

    def password_change(self, request: HttpRequest, extra_context: Any = None) -> Any:
        return redirect("password_change")

    def admin_view(self, view: Any, cacheable: bool = False) -> Any:
        def after_sealing(request: HttpRequest, *args: Any, **kwargs: Any) -> Any:
            try:
                close_gates(arrival_time(request))
                return view(request, *args, **kwargs)
            except Refusal as refusal:
                problems = refusal.problems
            except OverflowError:
                problems = ("A date or a number in the address is out of range.",)
            context = self.each_context(request) | {"title": "Nothing was changed"}
            page = "admin/market/refused.html"
            return TemplateResponse(request, page, context | {"problems": problems}, status=400)

        return super().admin_view(after_sealing, cacheable)

    def index(self, request: HttpRequest, extra_context: Any = None) -> Any:
        return self._page(day.operators_day)(request)

    def get_urls(self) -> list[URLPattern | URLResolver]:
        pages: dict[str, Callable[..., Any]] = {
            "merit-order": merit_order.merit_order,
            "load-registry": uploads.load_registry,
            "load-report": uploads.load_report,
            "calculate": uploads.calculate,
            "remind": day.send_reminder,
            "resume-sealing": day.resume_sealing,
            "document/<uid>": uploads.download,
        }
        return [
            path(f"{route}/", self.admin_view(self._page(view)), name=view.__name__)
            for route, view in pages.items()
        ] + super().get_urls()

    def get_app_list(self, request: HttpRequest, app_label: str | None = None) -> list[Any]:
        tables = {
            m["object_name"]: m for app in super().get_app_list(request) for m in app["models"]
        }
        return [
            {
                "name": section,
                "app_label": section.lower().replace(" ", "-"),
                "app_url": "/admin/market/",
                "models": [tables[name] for name in names.split() if name in tables],
            }
            for section, names in SECTIONS.items()
        ]

    def _page(self, view: Callable[..., Any]) -> Callable[..., Any]:
        def page(request: HttpRequest, **arguments: Any) -> Any:
            response = view(request, **arguments)
            if isinstance(response, TemplateResponse):
                response.context_data = self.each_context(request) | (response.context_data or {})
            return response

        return page


site = OperatorSite()
