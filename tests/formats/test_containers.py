"""A format is told by its content: archives, web pages and encodings."""

import gzip
import json

import pytest

from market.errors import BadInput
from market.formats.entsoe.reading import read_bid_document
from market.formats.market_file import read_market_file
from market.formats.semo import read_report
from tests.formats.tables import DIRECTORY, csv, curve_in, read, refusal, table, told
from tests.formats.test_entsoe import POINT, document, series
from tests.formats.workbooks import web_page, xlsx, zipped

PACKERS = {
    "gzip": gzip.compress,
    "zip": lambda content: zipped({"June/offers.dat": content}),
    "zip from a Mac": lambda content: zipped({"a/": "", "a/b": content, "__MACOSX/a/._b": "x"}),
}
BIDS = document(series("a", "A01", POINT, resource="ΜΟΝΑΔΑ"))


@pytest.mark.parametrize("packer", PACKERS)
def test_one_file_in_an_archive(packer):
    pack = PACKERS[packer]
    for content in (csv().encode(), xlsx(S=table()), web_page(table())):
        assert read(pack(content)) == read(csv())
    assert told(pack(csv().encode())).account[0].startswith("Unpacked")
    assert read_bid_document(pack(BIDS), DIRECTORY).offers
    assert read_market_file(pack(b'{"participants": [{"code": "A"}]}')).participants


@pytest.mark.parametrize(
    ("make", "cause"),
    [
        (lambda: zipped({"a.csv": csv(), "b.csv": csv()}), "holds 2 files ('a.csv', 'b.csv')"),
        (lambda: gzip.compress(bytes(101 * 2**20), 1), "larger than 100 MB"),
        (lambda: zipped({"a.csv": bytes(101 * 2**20)}), "larger than 100 MB"),
        (lambda: gzip.compress(gzip.compress(csv().encode())), "holds another archive"),
        (lambda: gzip.compress(csv().encode())[:-4], "cut short"),
        (lambda: gzip.compress(b""), "is empty"),
        (lambda: b"7z\xbc\xaf\x27\x1c", "7-Zip"),
        (
            lambda: b'<?xml version="1.0"?><?mso-application progid="Excel.Sheet"?>',
            "XML Spreadsheet 2003",
        ),
        (lambda: b"<html><p>Session expired</p></html>", "web page with 0 tables"),
        (lambda: b"<table><tr>" + b"<td colspan=999>" * 7000, "6,000,000 cells"),
    ],
)
def test_refused(make, cause):
    assert cause in refusal(make())


def test_a_web_page_reads_as_a_browser_shows_it():
    def page(price):
        return f"""<meta charset=utf-8><table><tr><td><h1>June</h1><table>
          <tr><th>entity<th>day<th>period<th>direction<th>Level<br>(MW)<th>price
          <tr><td><b>A</b><td>2026-06-10<td>33<td>up<td>5&nbsp;<td>{price}</table></table>"""

    assert curve_in(page("<span hidden>0</span>7<b>5</b> &euro;")).prices == (75,)
    assert "is not a number" in refusal(page("7<br>500"))
    assert "is not a number" in refusal(page("7<sup>1</sup>"))
    assert "means GBP" in refusal(page(7).replace("June", "In &pound;"))


@pytest.mark.parametrize("encoding", ["cp1253", "iso8859-7", "cp737", "cp869", "mac-greek"])
def test_greek_code_pages(encoding):
    greek = {"entity": None, "Οντότητα": "ΑΓΙΟΣ ΔΗΜΗΤΡΙΟΣ", "direction": "άνω"}
    for content in (csv(**greek), csv(entity="Μεγαλόπολη 5"), csv(entity="ΛΑΥΡΙΟ-4")):
        assert read(content.encode(encoding)) == read(content)


@pytest.mark.parametrize("encoding", ["cp1252", "iso8859-15", "cp858", "mac-roman"])
def test_western_code_pages(encoding):
    assert (
        read(csv(entity="Dún Laoghaire", price="7 €").encode(encoding))[0].entity == "Dún Laoghaire"
    )
    assert "means GBP" in refusal(csv(price="£7").encode(encoding))


@pytest.mark.parametrize(
    ("declared", "true"),
    [
        ("UTF-16", "utf-8"),
        ("UTF-8", "utf-16"),
        ("ISO-8859-1", "utf-8"),
        ("UTF-8", "cp1253"),
        ("windows-1253", "cp1253"),
        ("no-such", "utf-8"),
    ],
)
def test_xml_whatever_encoding_it_declares(declared, true):
    content = f'<?xml version="1.0" encoding="{declared}"?>{BIDS.decode()}'.encode(true)
    assert read_bid_document(content, DIRECTORY).offers[0].proposal.entity == "ΜΟΝΑΔΑ"


@pytest.mark.parametrize(
    ("content", "fault"),
    [
        ('{"entities": [], "entities": []}', "at the top: the key 'entities' is repeated"),
        (
            '{"participants": [{"code": "A"}, {"code": "B", "c\\u006fde": "C"}]}',
            "participants[1]: the key 'code'",
        ),
        (
            '{"entities": [{"characteristics": [{"mode": "A", "mode": "A"}]}]}',
            "entities[0].characteristics[0]: the key 'mode'",
        ),
    ],
)
def test_a_repeated_key_in_a_market_file(content, fault):
    json.loads(content)
    with pytest.raises(BadInput) as raised:
        read_market_file(content.encode())
    assert fault in str(raised.value)


def test_a_row_on_semos_default_price():
    def prices(attributes):
        row = f'<R StartTime="2026-06-10T09:05:00" {attributes}/>'
        report = f'<OutboundData DatasetName="PUB_5MinImbalPrc">{row}</OutboundData>'
        [found] = read_report(report.encode()).published_prices
        return found.niv, found.price, found.backup_price

    assert prices('DefaultPriceUsage="Y" MarketBackupPrice="61"') == (None, 61, 61)
    assert prices('DefaultPriceUsage="Y" NetImbalanceVolume="0" ImbalancePrice="60"') == (
        0,
        60,
        None,
    )
    for attributes in ('DefaultPriceUsage="N" MarketBackupPrice="61"', 'DefaultPriceUsage="Y"'):
        with pytest.raises(BadInput, match="is missing"):
            prices(attributes)
