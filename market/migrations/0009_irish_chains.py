"""Ramp rates and other figures of Irish units, withdrawn instructions, and statements."""

import django.core.validators
import django.db.models.deletion
from django.db import migrations, models

import market.models.base


class Migration(migrations.Migration):
    dependencies = [
        ("market", "0008_file_readings"),
    ]

    operations = [
        migrations.CreateModel(
            name="RampRate",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                (
                    "direction",
                    models.CharField(choices=[("UP", "Up"), ("DOWN", "Down")], max_length=4),
                ),
                (
                    "from_mw",
                    market.models.base.ExactField(
                        decimal_places=3, max_digits=9, verbose_name="from (MW)"
                    ),
                ),
                (
                    "mw_per_minute",
                    market.models.base.ExactField(
                        decimal_places=3, max_digits=9, verbose_name="MW a minute"
                    ),
                ),
            ],
            options={
                "ordering": ["direction", "from_mw"],
            },
        ),
        migrations.RemoveConstraint(
            model_name="instruction",
            name="one_instruction_at_a_time",
        ),
        migrations.AddField(
            model_name="calculation",
            name="has_statements",
            field=models.BooleanField(null=True),
        ),
        migrations.AddField(
            model_name="flag",
            name="quantity",
            field=market.models.base.ExactField(
                blank=True,
                decimal_places=3,
                max_digits=15,
                null=True,
                verbose_name="quantity (MWh)",
            ),
        ),
        migrations.AddField(
            model_name="instruction",
            name="place",
            field=models.PositiveIntegerField(default=0, editable=False),
        ),
        migrations.AddField(
            model_name="instruction",
            name="withdrawal_reason",
            field=models.CharField(default="", max_length=500),
        ),
        migrations.AddField(
            model_name="instruction",
            name="withdrawn_at",
            field=models.DateTimeField(null=True),
        ),
        migrations.AddField(
            model_name="instruction",
            name="withdrawn_by",
            field=models.CharField(default="", max_length=150),
        ),
        migrations.AddField(
            model_name="irishunit",
            name="hot_hours",
            field=market.models.base.ExactField(
                blank=True,
                decimal_places=2,
                help_text="A start is hot after at most this long off.",
                max_digits=6,
                null=True,
                validators=[
                    django.core.validators.MinValueValidator(0),
                    django.core.validators.MaxValueValidator(336),
                ],
            ),
        ),
        migrations.AddField(
            model_name="irishunit",
            name="minimum_stable_mw",
            field=market.models.base.ExactField(
                blank=True,
                decimal_places=3,
                max_digits=9,
                null=True,
                verbose_name="minimum stable generation (MW)",
            ),
        ),
        migrations.AddField(
            model_name="irishunit",
            name="priority_dispatch",
            field=models.BooleanField(
                default=False, help_text="Its bids are priced at 0 in imbalance pricing."
            ),
        ),
        migrations.AddField(
            model_name="irishunit",
            name="warm_hours",
            field=market.models.base.ExactField(
                blank=True,
                decimal_places=2,
                help_text="A start is warm after at most this long off, and otherwise cold.",
                max_digits=6,
                null=True,
                validators=[
                    django.core.validators.MinValueValidator(0),
                    django.core.validators.MaxValueValidator(336),
                ],
            ),
        ),
        migrations.AddField(
            model_name="pricedperiod",
            name="actions_zlib",
            field=models.BinaryField(null=True),
        ),
        migrations.AddField(
            model_name="unitoutcome",
            name="acceptances_zlib",
            field=models.BinaryField(null=True),
        ),
        migrations.AddField(
            model_name="unitoutcome",
            name="statement_json",
            field=models.TextField(null=True),
        ),
        migrations.AddField(
            model_name="unitoutcome",
            name="statement_zlib",
            field=models.BinaryField(null=True),
        ),
        migrations.AddIndex(
            model_name="instruction",
            index=models.Index(
                fields=["unit", "code", "effective_at"], name="instructions_of_a_code"
            ),
        ),
        migrations.AddIndex(
            model_name="submission",
            index=models.Index(
                condition=models.Q(("kind", "DEFAULT_COMPLEX")),
                fields=["entity", "received_at", "id"],
                name="default_data",
            ),
        ),
        migrations.AddConstraint(
            model_name="instruction",
            constraint=models.UniqueConstraint(
                fields=("unit", "effective_at", "issued_at", "code", "target_mw"),
                name="one_instruction_of_a_kind",
            ),
        ),
        migrations.AddField(
            model_name="ramprate",
            name="unit",
            field=models.ForeignKey(
                on_delete=django.db.models.deletion.PROTECT,
                related_name="ramp_rates",
                to="market.irishunit",
            ),
        ),
        migrations.AddConstraint(
            model_name="ramprate",
            constraint=models.UniqueConstraint(
                fields=("unit", "direction", "from_mw"), name="one_rate_from_a_level"
            ),
        ),
        migrations.AddConstraint(
            model_name="ramprate",
            constraint=models.CheckConstraint(
                condition=models.Q(("direction__in", ["UP", "DOWN"])), name="known_ramp_direction"
            ),
        ),
        migrations.AddConstraint(
            model_name="ramprate",
            constraint=models.CheckConstraint(
                condition=models.Q(("mw_per_minute__gte", 0)),
                name="rate_not_negative",
                violation_error_message="A ramp rate cannot be negative.",
            ),
        ),
    ]
