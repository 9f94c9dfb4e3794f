"""Updates, declarations and storage. SQLite rebuilds the submissions, and loses their triggers."""

from importlib import import_module
from typing import Any

from django.db import migrations, models

import market.models.base
import market.models.entities


def protect_again(apps: Any, editor: Any) -> None:
    if editor.connection.vendor == "sqlite":
        for statement in import_module("market.migrations.0003_permanent_records").sqlite():
            editor.execute(statement.replace("CREATE TRIGGER", "CREATE TRIGGER IF NOT EXISTS"))


class Migration(migrations.Migration):
    dependencies = [
        ("market", "0009_irish_chains"),
    ]

    operations = [
        migrations.CreateModel(
            name="ClosedPeriods",
            fields=[
                ("day", models.DateField(primary_key=True, serialize=False)),
                ("count", models.PositiveSmallIntegerField()),
            ],
        ),
        migrations.RemoveConstraint(
            model_name="entity",
            name="known_entity_kind",
        ),
        migrations.RemoveConstraint(
            model_name="submission",
            name="known_submission_kind",
        ),
        migrations.AddField(
            model_name="calendarparameters",
            name="prices_may_worsen",
            field=models.BooleanField(
                default=False, help_text="Whether an update may be dearer than the sealed offer."
            ),
        ),
        migrations.AddField(
            model_name="calendarparameters",
            name="update_gate_minutes",
            field=models.PositiveSmallIntegerField(
                default=15, help_text="Real-time updates close this long before each period."
            ),
        ),
        migrations.AddField(
            model_name="characteristics",
            name="hydro",
            field=models.BooleanField(
                default=False, help_text="For the merit order; otherwise thermal."
            ),
        ),
        migrations.AddField(
            model_name="characteristics",
            name="ramp_up_mw_per_min",
            field=market.models.base.ExactField(
                blank=True,
                decimal_places=3,
                max_digits=9,
                null=True,
                verbose_name="ramp-up rate (MW a minute)",
            ),
        ),
        migrations.AddField(
            model_name="schedulingrun",
            name="outages_json",
            field=models.TextField(null=True),
        ),
        migrations.AlterField(
            model_name="entity",
            name="kind",
            field=models.CharField(choices=market.models.entities.entity_kinds, max_length=24),
        ),
        migrations.AlterField(
            model_name="mode",
            name="name",
            field=models.CharField(
                blank=True,
                help_text="A configuration, or a name such as GENERATION. Empty if there is only one.",
                max_length=64,
            ),
        ),
        migrations.AlterField(
            model_name="notification",
            name="topic",
            field=models.CharField(
                choices=[
                    ("REJECTION", "Rejection"),
                    ("AUTOMATIC_OFFER", "Automatic offer"),
                    ("BREACH", "Breach"),
                    ("ENERGY_OWED", "Energy owed"),
                    ("REMINDER", "Reminder"),
                    ("PRICE_LIMITS", "Price limits"),
                    ("NO_LONGER_FITS", "No longer fits"),
                    ("APPROVAL", "Approval"),
                    ("DEADLINE_EXTENDED", "Deadline extended"),
                    ("DEFAULT_DATA", "Default data"),
                    ("NON_AVAILABILITY", "Non availability"),
                ],
                max_length=20,
            ),
        ),
        migrations.AlterField(
            model_name="submission",
            name="kind",
            field=models.CharField(
                choices=[
                    ("ENERGY", "energy"),
                    ("FCR", "FCR capacity"),
                    ("AFRR", "aFRR capacity"),
                    ("MFRR", "mFRR capacity"),
                    ("DEFAULT_COMPLEX", "default complex data"),
                    ("DAY_COMPLEX", "day complex data"),
                    ("SIMPLE", "simple data"),
                    ("MFRR_UPDATE", "mFRR update"),
                    ("AFRR_UPDATE", "aFRR update"),
                    ("NON_AVAILABILITY", "non-availability"),
                ],
                max_length=16,
            ),
        ),
        migrations.AddConstraint(
            model_name="calendarparameters",
            constraint=models.CheckConstraint(
                condition=models.Q(("update_gate_minutes__lte", 240)),
                name="update_gate_near",
                violation_error_message="Updates close at most 240 minutes ahead.",
            ),
        ),
        migrations.AddConstraint(
            model_name="characteristics",
            constraint=models.CheckConstraint(
                condition=models.Q(("ramp_up_mw_per_min__gte", 0)),
                name="ramp_not_negative",
                violation_error_message="A ramp rate cannot be negative.",
            ),
        ),
        migrations.AddConstraint(
            model_name="submission",
            constraint=models.CheckConstraint(
                condition=models.Q(
                    (
                        "kind__in",
                        [
                            "ENERGY",
                            "FCR",
                            "AFRR",
                            "MFRR",
                            "DEFAULT_COMPLEX",
                            "DAY_COMPLEX",
                            "SIMPLE",
                            "MFRR_UPDATE",
                            "AFRR_UPDATE",
                            "NON_AVAILABILITY",
                        ],
                    )
                ),
                name="known_submission_kind",
            ),
        ),
        migrations.RunPython(protect_again),
    ]
