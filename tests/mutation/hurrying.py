"""For pytest under mutmut: thousands of mutants each have a process, which must start at once."""

import gc
import os
import sqlite3
from contextlib import closing

import pytest
from django.db import connection
from django.urls import get_resolver
from hypothesis import settings

# Fewer examples, and a failing one is not made small.
settings.register_profile("mutants", settings(), max_examples=10, phases=["explicit", "generate"])
settings.load_profile("mutants")

# The rival's walk would add half a minute to each survivor. Every guard has a test of its own.
collect_ignore = ["access/test_rival.py"]


def pytest_collection_finish():
    """pytest and Hypothesis collect garbage, which would copy all the memory of the parent."""
    get_resolver().check()  # Imports every view, and the schema, once for all mutants.
    gc.freeze()


@pytest.fixture(scope="session")
def django_db_setup(django_test_environment, django_db_blocker):
    """A copy of tables that are migrated already."""
    connection.settings_dict["NAME"] = "file:mutant?mode=memory&cache=shared"
    with django_db_blocker.unblock(), closing(sqlite3.connect(os.environ["MUTANT_TABLES"])) as made:
        connection.ensure_connection()
        made.backup(connection.connection)
