from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [
        ("market", "0013_stamp_the_registry"),
    ]

    operations = [
        migrations.CreateModel(
            name="LatestRevision",
            fields=[
                ("digest", models.CharField(max_length=64, primary_key=True, serialize=False)),
                ("number", models.PositiveSmallIntegerField()),
            ],
        ),
    ]
