import datetime
import uuid
from decimal import Decimal

import django.contrib.auth.validators
import django.db.models.deletion
from django.conf import settings
from django.db import migrations, models

import market.models.base


class Migration(migrations.Migration):
    initial = True

    dependencies = []

    operations = [
        migrations.CreateModel(
            name="User",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("password", models.CharField(max_length=128, verbose_name="password")),
                (
                    "last_login",
                    models.DateTimeField(blank=True, null=True, verbose_name="last login"),
                ),
                (
                    "username",
                    models.CharField(
                        max_length=150,
                        unique=True,
                        validators=[django.contrib.auth.validators.UnicodeUsernameValidator()],
                    ),
                ),
                (
                    "email",
                    models.EmailField(blank=True, max_length=254, verbose_name="e-mail address"),
                ),
                ("is_active", models.BooleanField(default=True, verbose_name="active")),
                (
                    "is_operator",
                    models.BooleanField(
                        default=False,
                        help_text="Runs the market, and sees every offer.",
                        verbose_name="operator",
                    ),
                ),
            ],
            options={
                "ordering": ["username"],
            },
        ),
        migrations.CreateModel(
            name="DeadlineExtension",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("day", models.DateField(db_index=True, verbose_name="Dispatch Day")),
                (
                    "closes_at",
                    models.DateTimeField(
                        help_text="Athens time, before the day starts.", verbose_name="new deadline"
                    ),
                ),
                (
                    "reason",
                    models.CharField(help_text="Every participant is told.", max_length=500),
                ),
            ],
            options={
                "ordering": ["-day", "-closes_at"],
            },
        ),
        migrations.CreateModel(
            name="Flag",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("unit", models.CharField(max_length=64)),
                ("starts_at", models.DateTimeField(db_index=True)),
                (
                    "price",
                    market.models.base.ExactField(
                        blank=True, decimal_places=3, max_digits=15, null=True
                    ),
                ),
                ("so_flagged", models.BooleanField(verbose_name="SO-flagged")),
                ("non_marginal", models.BooleanField(verbose_name="non-marginal")),
            ],
        ),
        migrations.CreateModel(
            name="Mail",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("recipient", models.EmailField(max_length=254)),
                ("subject", models.TextField()),
                ("body", models.TextField()),
                ("due_at", models.DateTimeField(db_index=True, verbose_name="next attempt")),
                ("attempts", models.PositiveIntegerField(default=0)),
                ("last_error", models.TextField(blank=True)),
            ],
            options={
                "verbose_name": "waiting e-mail",
            },
        ),
        migrations.CreateModel(
            name="Occasion",
            fields=[
                ("name", models.CharField(max_length=100, primary_key=True, serialize=False)),
            ],
        ),
        migrations.CreateModel(
            name="Participant",
            fields=[
                ("code", models.CharField(max_length=64, primary_key=True, serialize=False)),
                ("key", models.CharField(editable=False, max_length=192, unique=True)),
                ("name", models.CharField(blank=True, max_length=200)),
                (
                    "eic",
                    models.CharField(
                        blank=True,
                        max_length=16,
                        null=True,
                        unique=True,
                        validators=[market.models.base.validate_eic],
                        verbose_name="EIC code",
                    ),
                ),
            ],
            options={
                "ordering": ["code"],
                "abstract": False,
            },
        ),
        migrations.CreateModel(
            name="SigningKey",
            fields=[
                ("fingerprint", models.CharField(max_length=16, primary_key=True, serialize=False)),
                ("public_pem", models.TextField()),
                ("first_used_at", models.DateTimeField()),
            ],
            options={
                "ordering": ["first_used_at"],
            },
        ),
        migrations.CreateModel(
            name="Worker",
            fields=[
                ("id", models.UUIDField(primary_key=True, serialize=False)),
                ("seen_at", models.DateTimeField()),
                ("drained_until", models.DateTimeField()),
            ],
        ),
        migrations.CreateModel(
            name="Book",
            fields=[
                ("day", models.DateField(primary_key=True, serialize=False)),
                ("gate_closed_at", models.DateTimeField()),
                ("sealed_at", models.DateTimeField()),
                ("period_minutes", models.PositiveSmallIntegerField()),
                ("digest", models.CharField(max_length=64)),
            ],
            options={
                "verbose_name": "sealed book",
                "constraints": [
                    models.CheckConstraint(
                        condition=models.Q(("sealed_at__gte", models.F("gate_closed_at"))),
                        name="sealed_after_the_gate",
                    )
                ],
            },
        ),
        migrations.CreateModel(
            name="Calculation",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("day", models.DateField(verbose_name="Trading Day")),
                ("version", models.PositiveIntegerField()),
                ("calculated_at", models.DateTimeField()),
                ("calculated_by", models.CharField(max_length=150)),
                ("inputs_digest", models.CharField(max_length=64)),
                ("notes_json", models.TextField()),
                ("inputs_json", models.TextField()),
            ],
            options={
                "ordering": ["-day", "-version"],
                "constraints": [
                    models.UniqueConstraint(
                        fields=("day", "version"), name="one_calculation_of_a_version"
                    )
                ],
            },
        ),
        migrations.CreateModel(
            name="CalendarParameters",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("valid_from", models.DateField(help_text="The first Dispatch Day.", unique=True)),
                (
                    "period_minutes",
                    models.PositiveSmallIntegerField(choices=[(15, "15"), (30, "30")], default=15),
                ),
                ("gate_opens_days_before", models.PositiveSmallIntegerField(default=7)),
                (
                    "gate_opens_at",
                    models.TimeField(
                        default=datetime.time(0, 0), help_text="All times are Athens time."
                    ),
                ),
                (
                    "gate_closes_at",
                    models.TimeField(
                        default=datetime.time(16, 45),
                        help_text="On the day before. ISP1 runs then.",
                    ),
                ),
                ("isp2_at", models.TimeField(default=datetime.time(0, 0), verbose_name="ISP2 at")),
                ("isp3_at", models.TimeField(default=datetime.time(12, 0), verbose_name="ISP3 at")),
                (
                    "isp3_covers_from",
                    models.TimeField(default=datetime.time(13, 0), verbose_name="ISP3 covers from"),
                ),
            ],
            options={
                "verbose_name": "calendar parameters",
                "verbose_name_plural": "calendar parameters",
                "ordering": ["-valid_from"],
                "constraints": [
                    models.CheckConstraint(
                        condition=models.Q(("period_minutes__in", [15, 30])),
                        name="known_period_length",
                        violation_error_message="Use 15 or 30 minutes.",
                    ),
                    models.CheckConstraint(
                        condition=models.Q(
                            ("gate_opens_days_before__range", (2, 31)),
                            models.Q(
                                ("gate_opens_at__lt", models.F("gate_closes_at")),
                                ("gate_opens_days_before", 1),
                            ),
                            _connector="OR",
                        ),
                        name="gate_opens_before_it_closes",
                        violation_error_message="The gate opens before it closes, and at most 31 days ahead.",
                    ),
                    models.CheckConstraint(
                        condition=models.Q(
                            ("isp2_at__lt", models.F("isp3_at")),
                            ("isp3_at__lte", models.F("isp3_covers_from")),
                        ),
                        name="runs_in_order",
                        violation_error_message="ISP2 runs before ISP3, and ISP3 before the periods that it covers.",
                    ),
                ],
            },
        ),
        migrations.CreateModel(
            name="Entity",
            fields=[
                ("code", models.CharField(max_length=64, primary_key=True, serialize=False)),
                ("key", models.CharField(editable=False, max_length=192, unique=True)),
                ("name", models.CharField(blank=True, max_length=200)),
                (
                    "kind",
                    models.CharField(
                        choices=[
                            ("GENERATING_UNIT", "Generating unit"),
                            ("MULTI_SHAFT_UNIT", "Multi shaft unit"),
                            ("PUMPED_STORAGE_UNIT", "Pumped storage unit"),
                            ("RES_PORTFOLIO", "Res portfolio"),
                            ("LOAD_PORTFOLIO", "Load portfolio"),
                        ],
                        max_length=24,
                    ),
                ),
                (
                    "eic",
                    models.CharField(
                        blank=True,
                        max_length=16,
                        null=True,
                        unique=True,
                        validators=[market.models.base.validate_eic],
                        verbose_name="EIC code",
                    ),
                ),
            ],
            options={
                "verbose_name_plural": "entities",
                "ordering": ["code"],
                "abstract": False,
                "constraints": [
                    models.CheckConstraint(
                        condition=models.Q(
                            (
                                "kind__in",
                                [
                                    "GENERATING_UNIT",
                                    "MULTI_SHAFT_UNIT",
                                    "PUMPED_STORAGE_UNIT",
                                    "RES_PORTFOLIO",
                                    "LOAD_PORTFOLIO",
                                ],
                            )
                        ),
                        name="known_entity_kind",
                    )
                ],
            },
        ),
        migrations.CreateModel(
            name="Approval",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                (
                    "uid",
                    models.UUIDField(
                        default=uuid.uuid4, editable=False, unique=True, verbose_name="id"
                    ),
                ),
                (
                    "status",
                    models.CharField(
                        choices=[
                            ("APPLIED", "Applied"),
                            ("APPROVED", "Approved"),
                            ("REFUSED", "Refused"),
                            ("REVOKED", "Revoked"),
                        ],
                        max_length=8,
                    ),
                ),
                ("applied_at", models.DateTimeField(blank=True, null=True)),
                ("justification", models.TextField(blank=True, max_length=10000)),
                (
                    "valid_from",
                    models.DateField(blank=True, help_text="The first Dispatch Day.", null=True),
                ),
                (
                    "revoked_from",
                    models.DateField(blank=True, help_text="The first day without it.", null=True),
                ),
                (
                    "reason",
                    models.TextField(
                        blank=True, help_text="The participant reads it.", max_length=2000
                    ),
                ),
                (
                    "entity",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="approvals",
                        to="market.entity",
                    ),
                ),
                (
                    "participant",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT, to="market.participant"
                    ),
                ),
            ],
            options={
                "verbose_name": "approval of indivisible steps",
                "verbose_name_plural": "approvals of indivisible steps",
            },
        ),
        migrations.CreateModel(
            name="ExchangeRate",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                (
                    "valid_from",
                    models.DateField(
                        help_text="A Trading Day. It holds until the next.", unique=True
                    ),
                ),
                (
                    "eur_per_gbp",
                    market.models.base.ExactField(
                        decimal_places=6, max_digits=9, verbose_name="euro for a pound"
                    ),
                ),
            ],
            options={
                "ordering": ["-valid_from"],
                "constraints": [
                    models.CheckConstraint(
                        condition=models.Q(("eur_per_gbp__gt", 0)),
                        name="rate_positive",
                        violation_error_message="A rate is above zero.",
                    )
                ],
            },
        ),
        migrations.CreateModel(
            name="Installation",
            fields=[
                (
                    "id",
                    models.PositiveSmallIntegerField(default=1, primary_key=True, serialize=False),
                ),
                ("is_sandbox", models.BooleanField(default=False)),
                ("clock_offset", models.DurationField(default=datetime.timedelta)),
                ("sealing_paused", models.BooleanField(default=False)),
            ],
            options={
                "constraints": [
                    models.CheckConstraint(condition=models.Q(("id", 1)), name="one_installation"),
                    models.CheckConstraint(
                        condition=models.Q(
                            ("is_sandbox", True),
                            ("clock_offset", datetime.timedelta(0)),
                            _connector="OR",
                        ),
                        name="real_markets_keep_real_time",
                    ),
                ],
            },
        ),
        migrations.CreateModel(
            name="Instruction",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                (
                    "uid",
                    models.UUIDField(
                        default=uuid.uuid4, editable=False, unique=True, verbose_name="id"
                    ),
                ),
                ("unit", models.CharField(max_length=64)),
                ("code", models.CharField(max_length=64)),
                ("issued_at", models.DateTimeField()),
                ("effective_at", models.DateTimeField(db_index=True)),
                ("ends_at", models.DateTimeField(null=True)),
                (
                    "target_mw",
                    market.models.base.ExactField(
                        decimal_places=3, max_digits=15, verbose_name="target (MW)"
                    ),
                ),
                (
                    "ramp_up",
                    market.models.base.ExactField(
                        blank=True, decimal_places=3, max_digits=15, null=True
                    ),
                ),
                (
                    "ramp_down",
                    market.models.base.ExactField(
                        blank=True, decimal_places=3, max_digits=15, null=True
                    ),
                ),
            ],
            options={
                "verbose_name": "dispatch instruction",
                "constraints": [
                    models.UniqueConstraint(
                        fields=("unit", "effective_at", "issued_at", "code"),
                        name="one_instruction_at_a_time",
                    ),
                    models.CheckConstraint(
                        condition=models.Q(("ends_at__gt", models.F("effective_at"))),
                        name="instruction_ends_after_start",
                    ),
                ],
            },
        ),
        migrations.CreateModel(
            name="IrishParameters",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("valid_from", models.DateField(help_text="The first Trading Day.", unique=True)),
                ("opens_days_before", models.PositiveSmallIntegerField(default=19)),
                (
                    "gate_closure_1_at",
                    models.TimeField(
                        default=datetime.time(13, 30),
                        help_text="Dublin time, on the day before.",
                        verbose_name="Gate Closure 1",
                    ),
                ),
                (
                    "gate_closure_2_minutes",
                    models.PositiveSmallIntegerField(
                        default=60, verbose_name="minutes from GC2 to its period"
                    ),
                ),
                (
                    "default_data_months",
                    models.PositiveSmallIntegerField(
                        default=3, verbose_name="months to renew default data"
                    ),
                ),
                (
                    "de_minimis_mwh",
                    market.models.base.ExactField(
                        decimal_places=3,
                        default=Decimal("0.17"),
                        max_digits=9,
                        verbose_name="smallest ranked action (MWh)",
                    ),
                ),
                (
                    "par_mwh",
                    market.models.base.ExactField(
                        decimal_places=3,
                        default=Decimal("10"),
                        max_digits=9,
                        verbose_name="PAR quantity (MWh)",
                    ),
                ),
                (
                    "backup_price",
                    market.models.base.ExactField(
                        blank=True,
                        decimal_places=2,
                        max_digits=12,
                        null=True,
                        verbose_name="back-up price",
                    ),
                ),
                (
                    "cost_margin_percent",
                    market.models.base.ExactField(
                        decimal_places=2,
                        default=Decimal("10"),
                        max_digits=6,
                        verbose_name="monitor's margin (%)",
                    ),
                ),
            ],
            options={
                "verbose_name": "Irish parameters",
                "verbose_name_plural": "Irish parameters",
                "ordering": ["-valid_from"],
                "constraints": [
                    models.CheckConstraint(
                        condition=models.Q(
                            ("cost_margin_percent__gte", 0),
                            ("de_minimis_mwh__gte", 0),
                            ("par_mwh__gt", 0),
                        ),
                        name="irish_figures_positive",
                        violation_error_message="The PAR quantity is above zero; the smallest action and the margin are not below.",
                    ),
                    models.CheckConstraint(
                        condition=models.Q(
                            ("default_data_months__range", (1, 120)),
                            ("opens_days_before__range", (1, 366)),
                        ),
                        name="irish_terms_bounded",
                        violation_error_message="Submissions open 1 to 366 days ahead, and default data lasts 1 to 120 months.",
                    ),
                ],
            },
        ),
        migrations.CreateModel(
            name="IrishPriceLimit",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("in_force_from", models.DateTimeField(unique=True)),
                (
                    "minimum",
                    market.models.base.ExactField(
                        decimal_places=2, max_digits=12, verbose_name="floor"
                    ),
                ),
                (
                    "maximum",
                    market.models.base.ExactField(
                        decimal_places=2, max_digits=12, verbose_name="cap"
                    ),
                ),
            ],
            options={
                "verbose_name": "Irish price limit",
                "ordering": ["in_force_from"],
                "constraints": [
                    models.CheckConstraint(
                        condition=models.Q(("minimum__lte", models.F("maximum"))),
                        name="floor_under_cap",
                        violation_error_message="The minimum cannot exceed the maximum.",
                    )
                ],
            },
        ),
        migrations.CreateModel(
            name="Mode",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                (
                    "name",
                    models.CharField(
                        blank=True,
                        help_text="A configuration, GENERATION or PUMPING. Empty for an entity with one mode.",
                        max_length=64,
                    ),
                ),
                (
                    "entity",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="modes",
                        to="market.entity",
                    ),
                ),
            ],
            options={
                "ordering": ["entity_id", "name"],
            },
        ),
        migrations.CreateModel(
            name="Characteristics",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("valid_from", models.DateField()),
                (
                    "valid_until",
                    models.DateField(
                        blank=True,
                        help_text="The last day, for a mode that leaves the market.",
                        null=True,
                    ),
                ),
                (
                    "capacity_mw",
                    market.models.base.ExactField(
                        decimal_places=3, max_digits=9, verbose_name="capacity (MW)"
                    ),
                ),
                (
                    "technical_minimum_mw",
                    market.models.base.ExactField(
                        blank=True,
                        decimal_places=3,
                        max_digits=9,
                        null=True,
                        verbose_name="technical minimum (MW)",
                    ),
                ),
                (
                    "fcr_up_mw",
                    market.models.base.ExactField(
                        blank=True,
                        decimal_places=3,
                        max_digits=9,
                        null=True,
                        verbose_name="FCR up (MW)",
                    ),
                ),
                (
                    "fcr_down_mw",
                    market.models.base.ExactField(
                        blank=True,
                        decimal_places=3,
                        max_digits=9,
                        null=True,
                        verbose_name="FCR down (MW)",
                    ),
                ),
                (
                    "afrr_up_mw",
                    market.models.base.ExactField(
                        blank=True,
                        decimal_places=3,
                        max_digits=9,
                        null=True,
                        verbose_name="aFRR up (MW)",
                    ),
                ),
                (
                    "afrr_down_mw",
                    market.models.base.ExactField(
                        blank=True,
                        decimal_places=3,
                        max_digits=9,
                        null=True,
                        verbose_name="aFRR down (MW)",
                    ),
                ),
                (
                    "mfrr_up_mw",
                    market.models.base.ExactField(
                        blank=True,
                        decimal_places=3,
                        max_digits=9,
                        null=True,
                        verbose_name="mFRR up (MW)",
                    ),
                ),
                (
                    "mfrr_down_mw",
                    market.models.base.ExactField(
                        blank=True,
                        decimal_places=3,
                        max_digits=9,
                        null=True,
                        verbose_name="mFRR down (MW)",
                    ),
                ),
                (
                    "mode",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="characteristics",
                        to="market.mode",
                    ),
                ),
            ],
            options={
                "verbose_name": "characteristics",
                "verbose_name_plural": "characteristics",
                "ordering": ["mode", "-valid_from"],
            },
        ),
        migrations.CreateModel(
            name="Notification",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                (
                    "uid",
                    models.UUIDField(
                        default=uuid.uuid4, editable=False, unique=True, verbose_name="id"
                    ),
                ),
                ("created_at", models.DateTimeField()),
                (
                    "topic",
                    models.CharField(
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
                        ],
                        max_length=20,
                    ),
                ),
                ("day", models.DateField(null=True)),
                ("title", models.TextField()),
                ("text", models.TextField()),
                ("path", models.TextField()),
                (
                    "user",
                    models.ForeignKey(
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        to=settings.AUTH_USER_MODEL,
                    ),
                ),
                (
                    "participant",
                    models.ForeignKey(
                        db_index=False,
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        to="market.participant",
                    ),
                ),
            ],
        ),
        migrations.CreateModel(
            name="NotificationRead",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                (
                    "notification",
                    models.ForeignKey(
                        db_index=False,
                        on_delete=django.db.models.deletion.CASCADE,
                        to="market.notification",
                    ),
                ),
                (
                    "user",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE, to=settings.AUTH_USER_MODEL
                    ),
                ),
            ],
        ),
        migrations.CreateModel(
            name="Ownership",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("valid_from", models.DateField()),
                (
                    "entity",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="ownerships",
                        to="market.entity",
                    ),
                ),
                (
                    "participant",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT, to="market.participant"
                    ),
                ),
            ],
            options={
                "ordering": ["entity_id", "-valid_from"],
            },
        ),
        migrations.CreateModel(
            name="Membership",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                (
                    "role",
                    models.CharField(
                        choices=[("VIEWER", "Viewer"), ("TRADER", "Trader")], max_length=8
                    ),
                ),
                (
                    "is_administrator",
                    models.BooleanField(
                        default=False,
                        help_text="Manages this participant's users.",
                        verbose_name="administrator",
                    ),
                ),
                (
                    "user",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="memberships",
                        to=settings.AUTH_USER_MODEL,
                    ),
                ),
                (
                    "participant",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="memberships",
                        to="market.participant",
                    ),
                ),
            ],
            options={
                "verbose_name": "role",
            },
        ),
        migrations.CreateModel(
            name="IrishUnit",
            fields=[
                ("code", models.CharField(max_length=64, primary_key=True, serialize=False)),
                ("key", models.CharField(editable=False, max_length=192, unique=True)),
                ("name", models.CharField(blank=True, max_length=200)),
                (
                    "kind",
                    models.CharField(
                        choices=[("GENERATOR", "Generator"), ("DEMAND_SIDE", "Demand side")],
                        max_length=11,
                    ),
                ),
                (
                    "currency",
                    models.CharField(choices=[("EUR", "EUR"), ("GBP", "GBP")], max_length=3),
                ),
                (
                    "participant",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="irish_units",
                        to="market.participant",
                    ),
                ),
            ],
            options={
                "verbose_name": "Irish unit",
                "ordering": ["code"],
                "abstract": False,
            },
        ),
        migrations.CreateModel(
            name="Document",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                (
                    "uid",
                    models.UUIDField(
                        default=uuid.uuid4, editable=False, unique=True, verbose_name="id"
                    ),
                ),
                ("name", models.CharField(max_length=200)),
                ("size", models.PositiveIntegerField()),
                ("digest", models.CharField(max_length=64)),
                ("content", models.BinaryField()),
                (
                    "approval",
                    models.ForeignKey(
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="documents",
                        to="market.approval",
                    ),
                ),
                (
                    "participant",
                    models.ForeignKey(
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="market.participant",
                    ),
                ),
            ],
            options={
                "base_manager_name": "objects",
            },
        ),
        migrations.CreateModel(
            name="BookEntry",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                (
                    "uid",
                    models.UUIDField(
                        default=uuid.uuid4, editable=False, unique=True, verbose_name="id"
                    ),
                ),
                ("entity", models.CharField(max_length=64)),
                ("mode", models.CharField(blank=True, max_length=64)),
                (
                    "product",
                    models.CharField(
                        choices=[
                            ("ENERGY", "Energy"),
                            ("FCR", "Fcr"),
                            ("AFRR", "Afrr"),
                            ("MFRR", "Mfrr"),
                        ],
                        max_length=6,
                    ),
                ),
                ("is_automatic", models.BooleanField(verbose_name="automatic")),
                ("is_breach", models.BooleanField(verbose_name="breach")),
                ("breaches_json", models.TextField()),
                ("coverage_json", models.TextField()),
                ("adjustments_json", models.TextField()),
                ("curves_json", models.TextField()),
                (
                    "book",
                    models.ForeignKey(
                        db_index=False,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="entries",
                        to="market.book",
                    ),
                ),
                (
                    "participant",
                    models.ForeignKey(
                        db_index=False,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="market.participant",
                    ),
                ),
                (
                    "priced_by",
                    models.ForeignKey(
                        db_index=False,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="market.participant",
                    ),
                ),
            ],
            options={
                "verbose_name": "sealed offer",
            },
        ),
        migrations.CreateModel(
            name="PhysicalNotification",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("unit", models.CharField(max_length=64)),
                ("starts_at", models.DateTimeField(db_index=True)),
                ("ends_at", models.DateTimeField()),
                (
                    "start_mw",
                    market.models.base.ExactField(
                        decimal_places=3, max_digits=15, verbose_name="from (MW)"
                    ),
                ),
                (
                    "end_mw",
                    market.models.base.ExactField(
                        decimal_places=3, max_digits=15, verbose_name="to (MW)"
                    ),
                ),
            ],
            options={
                "constraints": [
                    models.UniqueConstraint(
                        fields=("unit", "starts_at"), name="one_notification_at_a_time"
                    ),
                    models.CheckConstraint(
                        condition=models.Q(("ends_at__gt", models.F("starts_at"))),
                        name="notification_ends_after_start",
                    ),
                ],
            },
        ),
        migrations.CreateModel(
            name="PricedPeriod",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("starts_at", models.DateTimeField()),
                ("niv", market.models.base.ExactField(decimal_places=3, max_digits=15)),
                (
                    "marginal_price",
                    market.models.base.ExactField(
                        blank=True, decimal_places=3, max_digits=15, null=True
                    ),
                ),
                (
                    "price",
                    market.models.base.ExactField(
                        blank=True, decimal_places=3, max_digits=15, null=True
                    ),
                ),
                ("actions_json", models.TextField()),
                (
                    "calculation",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="periods",
                        to="market.calculation",
                    ),
                ),
            ],
            options={
                "ordering": ["starts_at"],
            },
        ),
        migrations.CreateModel(
            name="PriceLimit",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                (
                    "scope",
                    models.CharField(
                        choices=[("ENERGY", "Energy"), ("CAPACITY", "Capacity")],
                        default="ENERGY",
                        max_length=8,
                    ),
                ),
                ("issued_on", models.DateField()),
                (
                    "in_force_from",
                    models.DateTimeField(help_text="Athens time; two months or more after issue."),
                ),
                ("minimum", market.models.base.ExactField(decimal_places=2, max_digits=12)),
                ("maximum", market.models.base.ExactField(decimal_places=2, max_digits=12)),
            ],
            options={
                "verbose_name": "price-limit decision",
                "ordering": ["-in_force_from"],
                "constraints": [
                    models.UniqueConstraint(
                        fields=("scope", "in_force_from"), name="one_decision_at_a_time"
                    ),
                    models.CheckConstraint(
                        condition=models.Q(("scope__in", ["ENERGY", "CAPACITY"])),
                        name="known_limit_scope",
                    ),
                    models.CheckConstraint(
                        condition=models.Q(("minimum__lte", models.F("maximum"))),
                        name="limits_in_order",
                        violation_error_message="The minimum cannot exceed the maximum.",
                    ),
                ],
            },
        ),
        migrations.CreateModel(
            name="PriceRestriction",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("in_force_from", models.DateTimeField(help_text="Athens time.", unique=True)),
                ("in_force_until", models.DateTimeField(blank=True, null=True)),
                (
                    "minimum",
                    market.models.base.ExactField(
                        blank=True, decimal_places=2, max_digits=12, null=True
                    ),
                ),
                (
                    "maximum",
                    market.models.base.ExactField(
                        blank=True, decimal_places=2, max_digits=12, null=True
                    ),
                ),
                ("binds_automatic_offers", models.BooleanField(default=True)),
                ("reason", models.CharField(blank=True, max_length=500)),
            ],
            options={
                "ordering": ["-in_force_from"],
                "constraints": [
                    models.CheckConstraint(
                        condition=models.Q(
                            ("minimum__isnull", False), ("maximum__isnull", False), _connector="OR"
                        ),
                        name="restriction_restricts",
                        violation_error_message="Give a minimum, a maximum or both.",
                    ),
                    models.CheckConstraint(
                        condition=models.Q(("minimum__lte", models.F("maximum"))),
                        name="restriction_in_order",
                        violation_error_message="The minimum cannot exceed the maximum.",
                    ),
                    models.CheckConstraint(
                        condition=models.Q(("in_force_until__gt", models.F("in_force_from"))),
                        name="restriction_ends_after_start",
                        violation_error_message="A restriction ends after it begins.",
                    ),
                ],
            },
        ),
        migrations.CreateModel(
            name="PublishedPrice",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("starts_at", models.DateTimeField()),
                ("minutes", models.PositiveSmallIntegerField()),
                (
                    "niv",
                    market.models.base.ExactField(
                        decimal_places=3, max_digits=15, verbose_name="NIV"
                    ),
                ),
                ("price", market.models.base.ExactField(decimal_places=3, max_digits=15)),
                (
                    "backup_price",
                    market.models.base.ExactField(
                        blank=True,
                        decimal_places=3,
                        max_digits=15,
                        null=True,
                        verbose_name="back-up price",
                    ),
                ),
            ],
            options={
                "constraints": [
                    models.UniqueConstraint(
                        fields=("starts_at", "minutes"), name="one_published_price"
                    )
                ],
            },
        ),
        migrations.CreateModel(
            name="ReferenceCosts",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("valid_from", models.DateField()),
                (
                    "energy_cost",
                    market.models.base.ExactField(
                        blank=True,
                        decimal_places=2,
                        max_digits=12,
                        null=True,
                        verbose_name="energy cost (a MWh)",
                    ),
                ),
                (
                    "no_load_cost",
                    market.models.base.ExactField(
                        blank=True,
                        decimal_places=2,
                        max_digits=12,
                        null=True,
                        verbose_name="no-load cost",
                    ),
                ),
                (
                    "hot_start_cost",
                    market.models.base.ExactField(
                        blank=True, decimal_places=2, max_digits=12, null=True
                    ),
                ),
                (
                    "warm_start_cost",
                    market.models.base.ExactField(
                        blank=True, decimal_places=2, max_digits=12, null=True
                    ),
                ),
                (
                    "cold_start_cost",
                    market.models.base.ExactField(
                        blank=True, decimal_places=2, max_digits=12, null=True
                    ),
                ),
                (
                    "shutdown_cost",
                    market.models.base.ExactField(
                        blank=True, decimal_places=2, max_digits=12, null=True
                    ),
                ),
                (
                    "unit",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="reference_costs",
                        to="market.irishunit",
                    ),
                ),
            ],
            options={
                "verbose_name": "reference costs",
                "verbose_name_plural": "reference costs",
            },
        ),
        migrations.CreateModel(
            name="RegistryEdit",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("edited_at", models.DateTimeField(db_index=True)),
                ("editor", models.CharField(max_length=150)),
                ("table", models.CharField(max_length=100)),
                ("record", models.TextField()),
                ("row_key", models.CharField(max_length=150)),
                ("action", models.CharField(max_length=7)),
                ("changes", models.TextField()),
            ],
            options={
                "verbose_name": "edit",
                "verbose_name_plural": "history of edits",
                "indexes": [models.Index(fields=["table", "row_key"], name="edits_of_a_row")],
            },
        ),
        migrations.CreateModel(
            name="Review",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("reviewed_at", models.DateTimeField()),
                (
                    "entry",
                    models.OneToOneField(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="review",
                        to="market.bookentry",
                    ),
                ),
                (
                    "user",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to=settings.AUTH_USER_MODEL,
                    ),
                ),
            ],
        ),
        migrations.CreateModel(
            name="SchedulingRun",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                (
                    "uid",
                    models.UUIDField(
                        default=uuid.uuid4, editable=False, unique=True, verbose_name="id"
                    ),
                ),
                (
                    "kind",
                    models.CharField(
                        choices=[
                            ("ISP1", "ISP1"),
                            ("ISP2", "ISP2"),
                            ("ISP3", "ISP3"),
                            ("AD_HOC", "AD_HOC"),
                        ],
                        max_length=6,
                    ),
                ),
                ("from_period", models.PositiveSmallIntegerField()),
                ("to_period", models.PositiveSmallIntegerField()),
                ("book_digest", models.CharField(max_length=64)),
                ("started_at", models.DateTimeField()),
                ("started_by", models.CharField(max_length=150)),
                (
                    "book",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="runs",
                        to="market.book",
                    ),
                ),
            ],
        ),
        migrations.CreateModel(
            name="Submission",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                (
                    "uid",
                    models.UUIDField(
                        default=uuid.uuid4, editable=False, unique=True, verbose_name="id"
                    ),
                ),
                ("received_at", models.DateTimeField()),
                (
                    "channel",
                    models.CharField(
                        choices=[
                            ("PORTAL", "Portal"),
                            ("API", "Api"),
                            ("ENTSOE", "Entsoe"),
                            ("COMMAND_LINE", "Command line"),
                        ],
                        max_length=12,
                    ),
                ),
                (
                    "kind",
                    models.CharField(
                        choices=[
                            ("ENERGY", "energy"),
                            ("FCR", "FCR capacity"),
                            ("AFRR", "aFRR capacity"),
                            ("MFRR", "mFRR capacity"),
                            ("DEFAULT_COMPLEX", "default complex data"),
                            ("DAY_COMPLEX", "day complex data"),
                            ("SIMPLE", "simple data"),
                        ],
                        max_length=15,
                    ),
                ),
                ("entity", models.CharField(max_length=64)),
                ("mode", models.CharField(blank=True, max_length=64)),
                ("day", models.DateField()),
                (
                    "status",
                    models.CharField(
                        choices=[("VALIDATED", "Validated"), ("REJECTED", "Rejected")], max_length=9
                    ),
                ),
                ("idempotency_digest", models.CharField(max_length=64, null=True, unique=True)),
                ("digest", models.CharField(max_length=64)),
                ("coverage_json", models.TextField(default="[]")),
                ("receipt_json", models.TextField()),
                ("warnings_json", models.TextField(default="[]")),
                ("grounds_json", models.TextField(default="[]")),
                ("proposal_json", models.TextField()),
                (
                    "document",
                    models.ForeignKey(
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="submissions",
                        to="market.document",
                    ),
                ),
                (
                    "participant",
                    models.ForeignKey(
                        db_index=False,
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        to="market.participant",
                    ),
                ),
                (
                    "user",
                    models.ForeignKey(
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        to=settings.AUTH_USER_MODEL,
                    ),
                ),
            ],
        ),
        migrations.AddField(
            model_name="bookentry",
            name="source",
            field=models.ForeignKey(
                null=True,
                on_delete=django.db.models.deletion.PROTECT,
                related_name="+",
                to="market.submission",
            ),
        ),
        migrations.AddField(
            model_name="bookentry",
            name="submission",
            field=models.ForeignKey(
                null=True,
                on_delete=django.db.models.deletion.PROTECT,
                related_name="+",
                to="market.submission",
            ),
        ),
        migrations.CreateModel(
            name="Token",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                (
                    "uid",
                    models.UUIDField(
                        default=uuid.uuid4, editable=False, unique=True, verbose_name="id"
                    ),
                ),
                ("name", models.CharField(max_length=100)),
                ("digest", models.CharField(editable=False, max_length=64, unique=True)),
                ("read_only", models.BooleanField(default=False)),
                ("created_at", models.DateTimeField()),
                ("expires_at", models.DateTimeField()),
                ("revoked_at", models.DateTimeField(blank=True, null=True)),
                (
                    "user",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="tokens",
                        to=settings.AUTH_USER_MODEL,
                    ),
                ),
            ],
            options={
                "abstract": False,
            },
        ),
        migrations.CreateModel(
            name="UnitOutcome",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("unit", models.CharField(max_length=64)),
                ("non_energy_json", models.TextField()),
                ("acceptances_json", models.TextField()),
                (
                    "calculation",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="outcomes",
                        to="market.calculation",
                    ),
                ),
                (
                    "participant",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="market.participant",
                    ),
                ),
            ],
        ),
        migrations.AddConstraint(
            model_name="mode",
            constraint=models.UniqueConstraint(
                fields=("entity", "name"), name="one_mode_of_a_name"
            ),
        ),
        migrations.AddConstraint(
            model_name="characteristics",
            constraint=models.UniqueConstraint(
                fields=("mode", "valid_from"), name="one_set_of_characteristics_a_day"
            ),
        ),
        migrations.AddConstraint(
            model_name="characteristics",
            constraint=models.CheckConstraint(
                condition=models.Q(("capacity_mw__gte", 1)),
                name="capacity_offerable",
                violation_error_message="The capacity is at least 1 MW.",
            ),
        ),
        migrations.AddConstraint(
            model_name="characteristics",
            constraint=models.CheckConstraint(
                condition=models.Q(("technical_minimum_mw__range", (0, models.F("capacity_mw")))),
                name="minimum_within_capacity",
                violation_error_message="The technical minimum lies between 0 and the capacity.",
            ),
        ),
        migrations.AddConstraint(
            model_name="characteristics",
            constraint=models.CheckConstraint(
                condition=models.Q(("valid_until__gte", models.F("valid_from"))),
                name="characteristics_end_after_start",
                violation_error_message="The last day cannot come before the first.",
            ),
        ),
        migrations.AddConstraint(
            model_name="characteristics",
            constraint=models.CheckConstraint(
                condition=models.Q(
                    models.Q(("fcr_up_mw", 0), ("fcr_up_mw__gte", 1), _connector="OR"),
                    models.Q(("fcr_down_mw", 0), ("fcr_down_mw__gte", 1), _connector="OR"),
                    models.Q(("afrr_up_mw", 0), ("afrr_up_mw__gte", 1), _connector="OR"),
                    models.Q(("afrr_down_mw", 0), ("afrr_down_mw__gte", 1), _connector="OR"),
                    models.Q(("mfrr_up_mw", 0), ("mfrr_up_mw__gte", 1), _connector="OR"),
                    models.Q(("mfrr_down_mw", 0), ("mfrr_down_mw__gte", 1), _connector="OR"),
                ),
                name="contributions_offerable",
                violation_error_message="A maximum contribution is 0, or at least 1 MW.",
            ),
        ),
        migrations.AddConstraint(
            model_name="notificationread",
            constraint=models.UniqueConstraint(fields=("notification", "user"), name="read_once"),
        ),
        migrations.AddConstraint(
            model_name="ownership",
            constraint=models.UniqueConstraint(
                fields=("entity", "valid_from"), name="one_owner_a_day"
            ),
        ),
        migrations.AddIndex(
            model_name="notification",
            index=models.Index(
                fields=["participant", "created_at", "id"], name="own_notifications"
            ),
        ),
        migrations.AddConstraint(
            model_name="membership",
            constraint=models.UniqueConstraint(
                fields=("user", "participant"), name="one_role_per_participant"
            ),
        ),
        migrations.AddConstraint(
            model_name="membership",
            constraint=models.CheckConstraint(
                condition=models.Q(("role__in", ["VIEWER", "TRADER"])), name="known_role"
            ),
        ),
        migrations.AddConstraint(
            model_name="irishunit",
            constraint=models.CheckConstraint(
                condition=models.Q(("kind__in", ["GENERATOR", "DEMAND_SIDE"])),
                name="known_unit_kind",
            ),
        ),
        migrations.AddConstraint(
            model_name="irishunit",
            constraint=models.CheckConstraint(
                condition=models.Q(("currency__in", ["EUR", "GBP"])), name="known_currency"
            ),
        ),
        migrations.AddConstraint(
            model_name="approval",
            constraint=models.CheckConstraint(
                condition=models.Q(
                    models.Q(
                        ("revoked_from", None),
                        ("status__in", ["APPLIED", "REFUSED"]),
                        ("valid_from", None),
                    ),
                    models.Q(
                        ("revoked_from", None),
                        ("status", "APPROVED"),
                        ("valid_from__isnull", False),
                    ),
                    models.Q(
                        ("revoked_from__isnull", False),
                        ("status", "REVOKED"),
                        ("valid_from__isnull", False),
                    ),
                    _connector="OR",
                ),
                name="approval_dates_match_status",
                violation_error_message="An approval needs its first day, a revocation that and its own; others have none.",
            ),
        ),
        migrations.AddConstraint(
            model_name="approval",
            constraint=models.CheckConstraint(
                condition=models.Q(("revoked_from__gte", models.F("valid_from"))),
                name="revoked_after_approval",
                violation_error_message="An approval cannot be revoked from before its first day.",
            ),
        ),
        migrations.AddConstraint(
            model_name="approval",
            constraint=models.CheckConstraint(
                condition=models.Q(
                    ("reason", ""), ("status__in", ["REFUSED", "REVOKED"]), _negated=True
                ),
                name="refusal_has_reason",
                violation_error_message="A refusal or a revocation needs a reason.",
            ),
        ),
        migrations.AddConstraint(
            model_name="pricedperiod",
            constraint=models.UniqueConstraint(
                fields=("calculation", "starts_at"), name="one_price_per_period"
            ),
        ),
        migrations.AddConstraint(
            model_name="referencecosts",
            constraint=models.UniqueConstraint(
                fields=("unit", "valid_from"), name="one_set_of_costs_a_day"
            ),
        ),
        migrations.AddConstraint(
            model_name="referencecosts",
            constraint=models.CheckConstraint(
                condition=models.Q(
                    ("cold_start_cost__gte", 0),
                    ("hot_start_cost__gte", 0),
                    ("no_load_cost__gte", 0),
                    ("shutdown_cost__gte", 0),
                    ("warm_start_cost__gte", 0),
                ),
                name="costs_not_negative",
                violation_error_message="A cost cannot be negative.",
            ),
        ),
        migrations.AddConstraint(
            model_name="schedulingrun",
            constraint=models.CheckConstraint(
                condition=models.Q(("kind__in", ["ISP1", "ISP2", "ISP3", "AD_HOC"])),
                name="known_run",
            ),
        ),
        migrations.AddConstraint(
            model_name="schedulingrun",
            constraint=models.UniqueConstraint(
                condition=models.Q(("kind", "AD_HOC"), _negated=True),
                fields=("book", "kind"),
                name="one_scheduled_run_a_day",
            ),
        ),
        migrations.AddIndex(
            model_name="submission",
            index=models.Index(fields=["day", "status"], name="submissions_of_a_day"),
        ),
        migrations.AddIndex(
            model_name="submission",
            index=models.Index(fields=["kind", "status", "day"], name="submissions_of_a_kind"),
        ),
        migrations.AddIndex(
            model_name="submission",
            index=models.Index(fields=["entity", "day"], name="submissions_of_an_entity"),
        ),
        migrations.AddIndex(
            model_name="submission",
            index=models.Index(fields=["received_at", "id"], name="submissions_by_time"),
        ),
        migrations.AddIndex(
            model_name="submission",
            index=models.Index(fields=["participant", "received_at", "id"], name="own_submissions"),
        ),
        migrations.AddIndex(
            model_name="submission",
            index=models.Index(
                fields=["participant", "status", "received_at", "id"], name="own_rejections"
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
                        ],
                    )
                ),
                name="known_submission_kind",
            ),
        ),
        migrations.AddConstraint(
            model_name="submission",
            constraint=models.CheckConstraint(
                condition=models.Q(("channel__in", ["PORTAL", "API", "ENTSOE", "COMMAND_LINE"])),
                name="known_channel",
            ),
        ),
        migrations.AddConstraint(
            model_name="submission",
            constraint=models.CheckConstraint(
                condition=models.Q(
                    models.Q(
                        ("grounds_json", "[]"),
                        ("participant__isnull", False),
                        ("status", "VALIDATED"),
                    ),
                    models.Q(
                        ("status", "REJECTED"), models.Q(("grounds_json", "[]"), _negated=True)
                    ),
                    _connector="OR",
                ),
                name="rejected_if_and_only_if_grounds",
            ),
        ),
        migrations.AddIndex(
            model_name="bookentry",
            index=models.Index(
                condition=models.Q(("is_automatic", True)),
                fields=["participant", "book", "id"],
                name="own_automatic_offers",
            ),
        ),
        migrations.AddIndex(
            model_name="bookentry",
            index=models.Index(
                condition=models.Q(("is_breach", True)),
                fields=["participant", "book", "id"],
                name="own_breaches",
            ),
        ),
        migrations.AddConstraint(
            model_name="bookentry",
            constraint=models.UniqueConstraint(
                fields=("book", "entity", "mode", "product"), name="one_entry_per_offer"
            ),
        ),
        migrations.AddConstraint(
            model_name="bookentry",
            constraint=models.CheckConstraint(
                condition=models.Q(("product__in", ["ENERGY", "FCR", "AFRR", "MFRR"])),
                name="known_product",
            ),
        ),
        migrations.AddConstraint(
            model_name="unitoutcome",
            constraint=models.UniqueConstraint(
                fields=("calculation", "unit"), name="one_outcome_per_unit"
            ),
        ),
    ]
