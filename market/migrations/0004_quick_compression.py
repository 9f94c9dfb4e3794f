"""PostgreSQL's own compression of long columns takes longer than judging an offer. LZ4 does not."""

from typing import Any

from django.db import migrations

HAS_LZ4 = (
    "SELECT 1 FROM pg_settings WHERE name = 'default_toast_compression' AND 'lz4' = ANY(enumvals)"
)


def use_lz4(apps: Any, editor: Any) -> None:
    if (
        editor.connection.vendor == "postgresql"
        and editor.connection.cursor().execute(HAS_LZ4).fetchone()
    ):
        editor.execute("ALTER TABLE market_submission ALTER proposal_json SET COMPRESSION lz4")
        editor.execute("ALTER TABLE market_bookentry ALTER curves_json SET COMPRESSION lz4")


class Migration(migrations.Migration):
    dependencies = [("market", "0003_permanent_records")]
    operations = [migrations.RunPython(use_lz4)]
