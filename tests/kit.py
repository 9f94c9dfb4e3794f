"""A small market, and short ways to act in it."""

import base64
import io
import json
from dataclasses import dataclass
from datetime import datetime

from django.core.management import call_command
from django.test import Client

from market.formats.market_file import read_market_file
from market.models import Actor, Installation, Membership, User
from market.plumbing import clock
from market.services.accounts import tokens
from market.services.registry.editing import editing
from market.services.registry.loading import load_market

DAY, DAY_BEFORE, DAY_AFTER = "2026-06-10", "2026-06-09", "2026-06-11"
OPEN, DEADLINE = "2026-06-08T10:00:00+03:00", "2026-06-09T16:45:00+03:00"
PASSWORD = "a password for tests"
LIMITS = {"issued_on": "2019-01-01", "in_force_from": "2020-01-01T00:00:00Z"}
ALPHA_EIC, GAS_EIC, RIVAL_EIC = "11XALPHA-TEST--X", "11WGAS-TEST----X", "11WRIVAL-TEST--X"


def with_check_character(code):
    from stdnum.eu import eic

    return code[:15] + eic.calc_check_digit(code[:15])


ALPHA_EIC, GAS_EIC, RIVAL_EIC = map(with_check_character, (ALPHA_EIC, GAS_EIC, RIVAL_EIC))


def held(capacity, mode=None, **more):
    return {"mode": mode, "valid_from": "2020-01-01", "capacity_mw": capacity, **more}


def entity(code, kind, *characteristics, participant="ALPHA", **more):
    return {
        "code": code,
        "participant": participant,
        "kind": kind,
        "characteristics": characteristics,
        **more,
    }


MARKET = {
    "participants": [{"code": "ALPHA", "eic": ALPHA_EIC}, {"code": "BETA"}],
    "entities": [
        entity("GAS", "GENERATING_UNIT", held("400", technical_minimum_mw="100"), eic=GAS_EIC),
        entity("CCGT", "MULTI_SHAFT_UNIT", held("150", "1GT"), held("400", "2GT")),
        entity("PUMP", "PUMPED_STORAGE_UNIT", held("400", "GENERATION"), held("120", "PUMPING")),
        entity("LOAD", "LOAD_PORTFOLIO", held("60", max_contribution_mw={"MFRR": {"UP": "20"}})),
        entity("WIND", "RES_PORTFOLIO", held("90")),
        entity("RIVAL", "GENERATING_UNIT", held("400"), participant="BETA", eic=RIVAL_EIC),
    ],
    "price_limits": [LIMITS | {"minimum": "-500", "maximum": "5000"}],
    "capacity_price_limits": [LIMITS | {"minimum": "0", "maximum": "3000"}],
    "irish_units": [
        {
            "code": "GU_1",
            "participant": "ALPHA",
            "reference_costs": [{"valid_from": "2020-01-01", "energy_cost": "70"}],
        },
        {"code": "GU_2", "participant": "BETA"},
        {"code": "GU_NI", "participant": "BETA", "currency": "GBP"},
    ],
    "irish_price_limits": [
        {"in_force_from": "2020-01-01T00:00:00Z", "minimum": "-1000", "maximum": "18577"}
    ],
    "exchange_rates": [{"valid_from": "2020-01-01", "eur_per_gbp": "1.15"}],
}
GROUNDS = "status grounds { code article message direction fromPeriod toPeriod step rows } warnings { code }"


instant = datetime.fromisoformat


def set_time(text):
    Installation.objects.update(clock_offset=instant(text) - clock.real_time())


def load(market):
    parsed = read_market_file(json.dumps(market).encode())
    return load_market(parsed, actor=Actor.command_line(), now=clock.read().market)


def edit(row, action="save"):
    with editing(Actor.command_line(), clock.read().market) as editor:
        getattr(editor, action)(row)
    return editor.edits


def curve(direction, quantities, prices, first=1, last=96, **more):
    steps = {"quantities": quantities.split(), "prices": prices.split()}
    return {"direction": direction, "fromPeriod": first, "toPeriod": last, **steps, **more}


def offer(entity="GAS", up="120 150", down="80 60", day=DAY, last=96, **more):
    curves = [curve("UP", "200 400", up, last=last), curve("DOWN", "400 200", down, last=last)]
    return {"entity": entity, "day": day, "curves": curves, **more}


def upload(content, name="offers.csv"):
    raw = content.encode() if isinstance(content, str) else content
    return {"name": name, "content": base64.b64encode(raw).decode()}


def downloaded(file):
    return base64.b64decode(file["content"])


def codes(verdict, key="grounds"):
    return [ground["code"] for ground in verdict[key]]


def nodes(connection):
    return [edge["node"] for edge in connection["edges"]]


def make_user(name, operator=False, administrator=False, **roles):
    user = User(username=name, email=f"{name}@example.org", is_operator=operator)
    user.set_password(PASSWORD)
    user.save()
    for participant, role in roles.items():
        Membership.objects.create(
            user=user, participant_id=participant, role=role, is_administrator=administrator
        )
    return user


@dataclass
class Api:
    client: Client
    user: User | None = None

    @classmethod
    def of(cls, name, **roles):
        user = make_user(name, **roles)
        return cls.with_token(tokens.issue(user, name="tests")[1], user)

    @classmethod
    def with_token(cls, secret, user=None):
        return cls(Client(headers={"Authorization": f"Bearer {secret}"}), user)

    def logged_in(self):
        client = Client()
        client.force_login(self.user, "django.contrib.auth.backends.ModelBackend")
        return Api(client, self.user)

    def post(self, query, **variables):
        return self.client.post(
            "/graphql", {"query": query, "variables": variables}, "application/json"
        )

    def ask(self, query, **variables):
        """The value of the query's one field."""
        answer = self.post(query, **variables).json()
        assert "errors" not in answer, answer["errors"]
        [value] = answer["data"].values()
        return value

    def error(self, query, **variables):
        error = self.post(query, **variables).json()["errors"][0]
        return error["extensions"]["code"], error["message"]

    def submit(self, input, key=None, name="EnergyOffer"):
        return self.ask(submission_of(name), input=input, key=key)

    def check(self, input, name="EnergyOffer", fields=GROUNDS):
        return self.ask(
            f"query ($input: {name}Input!) {{ check{name}(input: $input) {{ {fields} }} }}",
            input=input,
        )

    def submit_file(self, content, key=None):
        query = f"""mutation ($file: FileInput!, $key: String) {{
          submitOfferFile(file: $file, idempotencyKey: $key) {{ id entity kind document {{ id }} {GROUNDS} }} }}"""
        return self.ask(query, file=upload(content), key=key)

    def effective(
        self,
        entity="GAS",
        day=DAY,
        fields="sealed ranges { direction origin quantities prices }",
        **more,
    ):
        query = f"""query ($entity: String!, $day: Date!, $mode: String, $asOf: DateTime) {{
          effectiveOffer(entity: $entity, day: $day, mode: $mode, asOf: $asOf) {{ {fields} }} }}"""
        return self.ask(query, entity=entity, day=day, **more)

    def notifications(self, topic):
        query = "query ($t: Topic) { notifications(filter: {topic: $t}) { edges { node { title text path } } } }"
        return nodes(self.ask(query, t=topic))


def submission_of(name="EnergyOffer"):
    return f"""mutation ($input: {name}Input!, $key: String) {{
      submit{name}(input: $input, idempotencyKey: $key) {{ id receivedAt {GROUNDS} }} }}"""


@dataclass
class Ran:
    status: int
    out: str
    err: str


def run(*arguments):
    out, err, status = io.StringIO(), io.StringIO(), 0
    try:
        call_command(*map(str, arguments), stdout=out, stderr=err)
    except SystemExit as exit:
        status = exit.code
    return Ran(status, out.getvalue(), err.getvalue())
