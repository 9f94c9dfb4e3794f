"""Hash the recovery codes that were given out, and end the tokens of members who were removed."""

from typing import Any

from django.db import migrations
from django.db.models import Q
from django.utils import timezone

from market.formats.recovery_codes import stored_form


def hash_codes(apps: Any, editor: Any) -> None:
    for row in apps.get_model("otp_static", "StaticToken").objects.select_related("device"):
        row.token = stored_form(row.token, row.device.user_id)
        row.save()


def revoke_tokens(apps: Any, editor: Any) -> None:
    removed = Q(user__is_active=False) | Q(user__is_operator=False, user__memberships=None)
    tokens = apps.get_model("market", "Token").objects.filter(removed, revoked_at=None)
    tokens.update(revoked_at=timezone.now())


class Migration(migrations.Migration):
    dependencies = [("market", "0004_quick_compression"), ("otp_static", "0003_add_timestamps")]
    operations = [migrations.RunPython(hash_codes), migrations.RunPython(revoke_tokens)]
