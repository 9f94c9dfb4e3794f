"""The calendars that a new market starts with. The operator can edit them."""

from datetime import date
from typing import Any

from django.db import migrations


def add(apps: Any, editor: Any) -> None:
    greek = apps.get_model("market", "CalendarParameters").objects
    greek.create(valid_from=date(2000, 1, 1), period_minutes=30)
    greek.create(valid_from=date(2025, 10, 1), period_minutes=15)
    apps.get_model("market", "IrishParameters").objects.create(valid_from=date(2000, 1, 1))


class Migration(migrations.Migration):
    dependencies = [("market", "0001_initial")]
    operations = [migrations.RunPython(add)]
