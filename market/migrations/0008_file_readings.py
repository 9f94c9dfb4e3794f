"""Keep how each upload was read, and let a published price lack its NIV."""

from django.db import migrations, models

import market.models.base


class Migration(migrations.Migration):
    dependencies = [
        ("market", "0007_permanent_terms_and_ledger"),
    ]

    operations = [
        migrations.AddField(
            model_name="document",
            name="reading_json",
            field=models.TextField(null=True),
        ),
        migrations.AlterField(
            model_name="publishedprice",
            name="niv",
            field=market.models.base.ExactField(
                blank=True, decimal_places=3, max_digits=15, null=True, verbose_name="NIV"
            ),
        ),
    ]
