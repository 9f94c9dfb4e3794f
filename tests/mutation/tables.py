"""Migrating takes seconds, so each mutant's tests start from a copy of the migrated tables."""

import os
import sqlite3
from contextlib import closing

import pytest
from django.db import connection


@pytest.fixture(scope="session")
def django_db_setup(django_test_environment, django_db_blocker):
    connection.settings_dict["NAME"] = "file:mutant?mode=memory&cache=shared"
    with django_db_blocker.unblock(), closing(sqlite3.connect(os.environ["MUTANT_TABLES"])) as made:
        connection.ensure_connection()
        made.backup(connection.connection)
