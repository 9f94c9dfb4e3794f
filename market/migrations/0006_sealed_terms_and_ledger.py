import django.db.models.deletion
from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [
        ("market", "0005_access"),
    ]

    operations = [
        migrations.CreateModel(
            name="BookTerms",
            fields=[
                (
                    "book",
                    models.OneToOneField(
                        on_delete=django.db.models.deletion.PROTECT,
                        primary_key=True,
                        related_name="+",
                        serialize=False,
                        to="market.book",
                    ),
                ),
                ("terms_json", models.TextField()),
            ],
        ),
        migrations.CreateModel(
            name="LedgerEntry",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("record", models.CharField(max_length=100, unique=True)),
                ("day", models.DateField(db_index=True, null=True)),
                ("digest", models.CharField(max_length=64)),
                ("signed_json", models.TextField()),
                ("manifest_json", models.TextField()),
            ],
        ),
        migrations.CreateModel(
            name="Recheck",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("first_terms", models.BigIntegerField()),
                ("last_terms", models.BigIntegerField()),
                ("edited_at", models.DateTimeField()),
                ("last_sealed_day", models.DateField(null=True)),
                ("judged_until", models.BigIntegerField(default=0)),
                ("last_submission", models.BigIntegerField()),
                ("worked_at", models.DateTimeField()),
            ],
        ),
        migrations.AddField(
            model_name="installation",
            name="record_format",
            field=models.PositiveSmallIntegerField(default=2),
        ),
        migrations.CreateModel(
            name="FormerTerms",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("subject", models.CharField(max_length=64)),
                ("until", models.DateTimeField(db_index=True)),
                ("terms_json", models.TextField()),
            ],
            options={
                "indexes": [
                    models.Index(fields=["subject", "id"], name="former_terms_of_a_subject")
                ],
            },
        ),
        migrations.CreateModel(
            name="SealedEntity",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("code", models.CharField(max_length=64)),
                ("kind", models.CharField(max_length=24)),
                ("name", models.CharField(max_length=200)),
                ("eic", models.CharField(max_length=16, null=True)),
                ("owner", models.CharField(max_length=64)),
                ("owner_eic", models.CharField(max_length=16, null=True)),
                ("registrations_json", models.TextField()),
                (
                    "book",
                    models.ForeignKey(
                        db_index=False,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="entities",
                        to="market.book",
                    ),
                ),
            ],
            options={
                "constraints": [
                    models.UniqueConstraint(
                        fields=("book", "code"), name="one_sealed_entity_of_a_code"
                    )
                ],
            },
        ),
    ]
