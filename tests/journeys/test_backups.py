"""Backups that restore wherever they are taken to, and the move from SQLite to PostgreSQL."""

import signal
import sqlite3
import zipfile
from contextlib import closing, suppress
from dataclasses import replace
from uuid import uuid4

import psycopg
import pytest

from benchmarks import workload
from benchmarks.drill.audit import rows
from benchmarks.site import Client, Site
from benchmarks.workload import OPEN, unit
from tests import kit
from tests.access import test_rival
from tests.api import walk
from tests.journeys.test_released_data import ADD_TRADER, browser_at, readings, trade
from tests.journeys.test_server import EFFECTIVE, submit

pytestmark = pytest.mark.long

SOUND = "Submissions: 1. Faults: 0."


def as_superuser(url, *statements):
    with psycopg.connect(url, autocommit=True) as connection:
        for statement in statements:
            connection.execute(statement)


def of_a_plain_role(postgres, home):
    """A site whose role owns its database and is no superuser, and a superuser's address."""
    url, role = postgres.new_database(), f"role_{uuid4().hex}"
    name = url.rpartition("/")[2]
    as_superuser(url, f"CREATE ROLE {role} LOGIN", f"ALTER DATABASE {name} OWNER TO {role}")
    return Site(home, url.replace("offerbook@", f"{role}@")), url


def with_an_offer(site):
    site.open_market(workload.market(1), OPEN)
    (site.home / "offer.csv").write_text(
        "entity,day,period,direction,level,price\n"
        + "".join(f"{unit(0)},{workload.DAY},all,{side},400,50\n" for side in ("up", "down"))
    )
    site.run("submit_offers", site.home / "offer.csv")
    return site


def test_backup_and_restore_while_serving(site, tmp_path, request):
    token = site.open_market(workload.market(1), OPEN).token("P0")
    with site.serve() as server:
        kept = submit(server.port, token, 0)
        site.run("backup", tmp_path / "backup.zip")
        submit(server.port, token, 0)
        assert "--replace" in site.attempt("restore", tmp_path / "backup.zip").stderr
        assert "before-restore" in site.run("restore", tmp_path / "backup.zip", "--replace")
        with Client(server.port, token) as client:
            assert client.ask(EFFECTIVE, e=unit(0))["effectiveOffer"]["submission"] == {
                "id": kept["id"]
            }
        assert submit(server.port, token, 0)["status"] == "VALIDATED"
    fresh = Site(
        tmp_path / "fresh", site.database_url and request.getfixturevalue("postgres").new_database()
    )
    fresh.run("restore", tmp_path / "backup.zip")
    assert fresh.run("verify").endswith("Submissions: 1. Faults: 0.")
    assert all(
        (fresh.home / key).read_text() == (site.home / key).read_text()
        for key in ("secret_key", "signing_key")
    )
    with pytest.raises(Exception, match="permanent"):
        rows(fresh, "DELETE FROM market_submission")


def test_what_a_superuser_added_stays_behind(postgres, tmp_path):
    site, superuser = of_a_plain_role(postgres, tmp_path / "home")
    with_an_offer(site)
    auditor = f"auditor_{uuid4().hex}"
    as_superuser(
        superuser,
        f"CREATE ROLE {auditor}; GRANT SELECT ON market_book TO {auditor}",
        "CREATE EXTENSION pg_buffercache; CREATE EXTENSION citext",
        "CREATE TABLE notes (id serial, text citext)",
        "CREATE EXTENSION pg_trgm; CREATE INDEX alike ON market_submission USING gin (entity gin_trgm_ops)",
        "CREATE SCHEMA audit; CREATE FUNCTION audit.note() RETURNS trigger LANGUAGE plpgsql AS 'BEGIN RETURN NEW; END'",
        "CREATE TRIGGER noted AFTER INSERT ON market_participant EXECUTE FUNCTION audit.note()",
        "ALTER TABLE market_notification OWNER TO offerbook; GRANT ALL ON market_notification, market_notification_id_seq TO PUBLIC",
    )
    site.run("backup", tmp_path / "backup.zip")
    as_superuser(superuser, f"DROP OWNED BY {auditor}; DROP ROLE {auditor}")
    for target in (site, of_a_plain_role(postgres, tmp_path / "fresh")[0]):
        target.run("restore", tmp_path / "backup.zip", "--replace")
        assert target.run("verify").endswith(SOUND)
    assert rows(replace(site, database_url=superuser), "SELECT * FROM notes") == []


def test_going_back_drops_a_later_releases_tables(postgres, tmp_path):
    site = with_an_offer(of_a_plain_role(postgres, tmp_path / "home")[0])
    site.run("backup", tmp_path / "backup.zip")
    later = [
        "CREATE TABLE market_later (id bigint REFERENCES market_submission)",
        "CREATE FUNCTION later() RETURNS trigger LANGUAGE plpgsql AS 'BEGIN RETURN NEW; END'",
        "CREATE TRIGGER later BEFORE INSERT ON market_later EXECUTE FUNCTION later()",
    ]
    as_superuser(site.database_url, *later)
    site.run("restore", tmp_path / "backup.zip", "--replace")
    assert site.run("verify").endswith(SOUND)
    # So that the upgrade can be tried again.
    as_superuser(site.database_url, *later)


@pytest.mark.parametrize("by_service", [False, True])
def test_all_of_the_address_may_stand_in_its_query(postgres, tmp_path, by_service):
    url, role = postgres.new_database(), f"guarded_{uuid4().hex}"
    as_superuser(url, f"CREATE ROLE {role} LOGIN SUPERUSER PASSWORD '007'")
    rules = postgres.folder / "data/pg_hba.conf"
    rules.write_text(f"host all {role} 127.0.0.1/32 scram-sha-256\n{rules.read_text()}")
    as_superuser(url, "SELECT pg_reload_conf()")
    parts = ["host=127.0.0.1", f"port={postgres.port}", f"user={role}", "password=007"]
    (tmp_path / "services").write_text("\n".join(["[market]", *parts]))
    query = "service=market" if by_service else "&".join(parts)
    site = Site(
        tmp_path / "home",
        f"postgresql:///{url.rpartition('/')[2]}?{query}",
        {"PGSERVICEFILE": str(tmp_path / "services")},
    )
    with_an_offer(site).run("backup", tmp_path / "backup.zip")
    site.run("restore", tmp_path / "backup.zip", "--replace")
    assert site.run("verify").endswith(SOUND)


def test_a_failed_restore_changes_nothing(site, tmp_path):
    with_an_offer(site).run("backup", tmp_path / "backup.zip")
    with (
        zipfile.ZipFile(tmp_path / "backup.zip") as whole,
        zipfile.ZipFile(tmp_path / "cut.zip", "w") as cut,
    ):
        for name in whole.namelist():
            cut.writestr(name, whole.read(name)[:-2000] or b"0" * 64)
    key = (site.home / "signing_key").read_text()
    assert site.attempt("restore", tmp_path / "cut.zip", "--replace").returncode == 2
    if site.database_url:
        # This one fails late, when all the tables have been dropped.
        as_superuser(
            site.database_url,
            "CREATE FUNCTION fail() RETURNS event_trigger LANGUAGE plpgsql AS 'BEGIN PERFORM 1 / 0; END'",
            "CREATE EVENT TRIGGER fail ON ddl_command_end WHEN TAG IN ('CREATE INDEX') EXECUTE FUNCTION fail()",
        )
        assert (
            "changed nothing"
            in site.attempt("restore", tmp_path / "backup.zip", "--replace").stderr
        )
    assert site.run("verify").endswith(SOUND)
    assert (site.home / "signing_key").read_text() == key


def test_a_market_moves_to_postgresql_and_reads_the_same(postgres, tmp_path):
    old = Site(tmp_path / "home").open_market(kit.MARKET, kit.OPEN)
    new = replace(old, database_url=postgres.new_database())
    old.run("shell", "--command", ADD_TRADER)
    tokens = [old.token("ALPHA"), old.token("BETA"), old.token()]
    with old.serve("--workers", 1) as server:
        trade(old, server, tokens)
        [(uid,)] = rows(old, "SELECT uid FROM market_submission ORDER BY id LIMIT 1")
        queries = walk.queries(test_rival.VALUES | {"ID": [f'"{uid}"'], "entity": ['"GAS"']})
        before = readings(server, tokens[0], queries)
        server.signal(signal.SIGSTOP)
        with (
            closing(sqlite3.connect(old.home / "offerbook.sqlite3", 0)) as file,
            suppress(sqlite3.Error),
        ):
            file.executescript("DELETE FROM market_worker")
        assert "Stop it first" in new.attempt("move_to_postgresql").stderr
    verified = old.run("verify")
    assert new.run("move_to_postgresql").endswith(verified)
    assert "no market here" in old.attempt("verify").stderr
    assert "holds a market already" in new.attempt("move_to_postgresql").stderr
    with new.serve("--workers", 1) as server:
        for query, answer in readings(server, tokens[0], queries).items():
            assert answer == before[query], query
        assert browser_at(server).get("/account").url.path == "/account"
        with Client(server.port, tokens[0]) as client:
            sent = client.ask(workload.SUBMIT, input=kit.offer(day=kit.DAY_AFTER))
        assert sent["submitEnergyOffer"]["status"] == "VALIDATED"
    assert new.run("verify").endswith("Faults: 0.")
