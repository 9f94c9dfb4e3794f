"""Every channel shows how a file was read, and its notes."""

import json

from market.models import Submission
from tests import kit
from tests.formats.tables import csv

FILE = csv(entity="WIND", level="20000 kW", fuel=61.5)
NOTE, CONVERSION = "Column G (fuel): this heading is not known", "kW was converted"
CHECK = "query ($f: FileInput!) { checkOfferFile(file: $f) { notes reading } }"
SUBMIT = "mutation ($f: FileInput!) { submitOfferFile(file: $f) { id document { notes reading } } }"
STORED = "query ($id: ID!) { submission(id: $id) { document { notes reading } } }"


def test_a_submission_keeps_what_its_dry_run_showed(trader, viewer, operator):
    checked = trader.ask(CHECK, f=kit.upload(FILE))
    assert NOTE in checked["notes"][0] and CONVERSION in checked["reading"][-1]
    [sent] = trader.ask(SUBMIT, f=kit.upload(FILE))
    assert sent["document"] == viewer.ask(STORED, id=sent["id"])["document"] == checked
    page = f"/admin/market/submission/{Submission.objects.get().pk}/change/"
    assert NOTE in operator.logged_in().client.get(page).text


def test_notes_quote_the_file_so_only_its_readers_get_them(trader):
    both = kit.Api.of("both", ALPHA="TRADER", BETA="TRADER")
    [sent] = both.ask(SUBMIT, f=kit.upload(FILE))
    assert "61.5" in sent["document"]["notes"][0]
    assert trader.ask(STORED, id=sent["id"])["document"] == {"notes": [], "reading": []}


def test_the_command_line(market, tmp_path):
    (path := tmp_path / "offers.csv").write_text(FILE)
    for flags in ([], ["--dry-run"]):
        ran = kit.run("submit_offers", path, *flags)
        assert f"Note: {NOTE}" in ran.err and CONVERSION in ran.err
    printed = json.loads(kit.run("submit_offers", path, "--json").out)
    assert NOTE in printed["notes"][0] and CONVERSION in printed["reading"][-1]
