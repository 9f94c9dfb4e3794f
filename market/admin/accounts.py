"""Participants, users, roles and tokens."""

from typing import Any

from django.contrib import admin
from django.db.models import Model, QuerySet
from django.http import HttpRequest

from market import models
from market.admin.base import RecordAdmin, RegistryAdmin, RegistryInline
from market.admin.site import site
from market.services.accounts import tokens
from market.services.accounts.members import password_link
from market.web import second_factor
from market.web.authentication import has_second_factor


class RoleInline(RegistryInline):
    model = models.Membership
    autocomplete_fields = ["user", "participant"]


@admin.register(models.Participant, site=site)
class ParticipantAdmin(RegistryAdmin):
    list_display = search_fields = ("code", "name", "eic")
    fixed = ("code",)
    inlines = [RoleInline]


@admin.register(models.User, site=site)
class UserAdmin(RegistryAdmin):
    """Nobody here sets another's password: the user chooses it, at a link."""

    list_display = ["username", "email", "roles", "is_operator", "is_active"]
    list_filter = ["is_operator", "is_active", "memberships__participant"]
    search_fields = ["username", "email"]
    fields = ["username", "email", "is_active", "is_operator", "last_login", "uses_second_factor"]
    readonly_fields = ["last_login", "uses_second_factor"]
    fixed = ("username",)
    inlines = [RoleInline]
    actions = ["make_password_link", "forget_second_factor"]

    def get_queryset(self, request: HttpRequest) -> QuerySet[Any]:
        return super().get_queryset(request).prefetch_related("memberships")

    def has_delete_permission(self, request: HttpRequest, obj: Any = None) -> bool:
        """A user who has submitted stays on record, and can only be deactivated."""
        return obj is not None and obj != request.user

    def get_deleted_objects(self, objs: Any, request: HttpRequest) -> Any:
        listed, counts, _, protected = super().get_deleted_objects(objs, request)
        return listed, counts, set(), protected

    def save_model(self, request: HttpRequest, obj: Model, form: Any, change: bool) -> None:
        assert isinstance(obj, models.User)
        if not change:
            obj.set_unusable_password()
        super().save_model(request, obj, form, change)
        if not change:
            self.make_password_link(request, [obj])

    def roles(self, user: models.User) -> str:
        return ", ".join(f"{m.role.lower()} at {m.participant_id}" for m in user.memberships.all())

    @admin.display(boolean=True)
    def uses_second_factor(self, user: models.User) -> bool:
        return bool(user.pk) and has_second_factor(user)

    @admin.action(description="Make a link to choose a password")
    def make_password_link(self, request: HttpRequest, users: Any) -> None:
        for user in users:
            link = request.build_absolute_uri(password_link(user))
            self.message_user(request, f"{user} chooses a password, within three days, at {link}")

    @admin.action(description="Forget the second factor")
    def forget_second_factor(self, request: HttpRequest, users: QuerySet[models.User]) -> None:
        for user in users:
            second_factor.forget(user)
            self.log_change(request, user, "Forgot the second factor.")
            self.message_user(request, f"{user} no longer has a second factor.")


@admin.register(models.Token, site=site)
class TokenAdmin(RecordAdmin):
    list_display = fields = ("name", "user", "read_only", "created_at", "expires_at", "revoked_at")
    search_fields = ["name", "user__username"]
    actions = ["revoke"]

    @admin.action(description="Revoke")
    def revoke(self, request: HttpRequest, chosen: QuerySet[models.Token]) -> None:
        for token in chosen:
            tokens.revoke(token.user, str(token.uid))
        self.message_user(request, f"Revoked: {len(chosen)}.")
