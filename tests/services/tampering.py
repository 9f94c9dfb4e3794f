"""What someone with the database's password can do."""

from django.db import connection, transaction


def sql(statement):
    with transaction.atomic(), connection.cursor() as cursor:
        if connection.vendor == "postgresql":
            cursor.execute("SET CONSTRAINTS ALL IMMEDIATE")
        cursor.execute(statement)
        if connection.vendor == "postgresql":
            cursor.execute("SET CONSTRAINTS ALL DEFERRED")


def lift_triggers():
    if connection.vendor == "postgresql":
        sql("DROP FUNCTION refuse, refuse_if_sealed CASCADE")
        return
    with connection.cursor() as cursor:
        for (name,) in cursor.execute(
            "SELECT name FROM sqlite_master WHERE type = 'trigger'"
        ).fetchall():
            sql(f"DROP TRIGGER {name}")
