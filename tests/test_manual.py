"""The manual's examples run, and its tables are the code's."""

import json
import re
from pathlib import Path

import pytest
from django.core.management import find_commands, load_command_class

from market.rulebooks.greece import closing, fitting, rules, slips
from market.rulebooks.ireland import validation
from tests import kit

ROOT = Path(__file__).parents[1]


def page(name):
    return (ROOT / "docs" / name).read_text()


def blocks(name, language):
    return re.findall(rf"```{language}\n(.*?)```", page(name), re.DOTALL)


def test_the_api_examples_give_the_answers_shown(sandbox, tmp_path):
    kit.set_time("2026-06-09T10:00+03:00")
    kit.load(json.loads(blocks("files.md", "json")[0]))
    (tmp_path / "offers.csv").write_text(blocks("files.md", "csv")[0])
    assert kit.run("submit_offers", tmp_path / "offers.csv").status == 0
    api = kit.Api.with_token(kit.run("create_token", "--participant", "ALPHA").out.strip())
    answers = [api.post(query).json() for query in blocks("api.md", "graphql")]
    assert answers == [{"data": json.loads(shown)} for shown in blocks("api.md", "json")]
    assert len(answers) == 5


@pytest.mark.parametrize(
    ("name", "table"),
    [
        *(
            ("greece.md", table)
            for table in (rules.Rule, closing.Breach, fitting.Change, slips.Slip)
        ),
        ("ireland.md", validation.Rule),
    ],
)
def test_the_tables_of_rules(name, table):
    cites = table in (rules.Rule, closing.Breach)
    rows = (
        f"| `{rule.name}` | {rule.when} |" + (f" {rule.article} |" if cites else "")
        for rule in table
    )
    assert "\n".join(rows) in page(name)


def test_the_table_of_commands():
    names = sorted(find_commands(str(ROOT / "market/management")))
    assert "\n".join(
        f"| `{name}` | {load_command_class('market', name).help} |" for name in names
    ) in page("operating.md")
