import json
from decimal import Decimal

import pytest
from hypothesis import given
from hypothesis import strategies as st
from jsonschema import Draft202012Validator

import assays
import ncdex
from support import FIRST_HAND_TICKERS, ROOT, contract, outputs

SCHEMAS = ROOT / "generated/schemas/ncdex"
FOLDERS = sorted(
    path.parent
    for ticker in FIRST_HAND_TICKERS
    for path in (SCHEMAS / ticker.lower()).rglob("terms.json")
)
each_version = pytest.mark.parametrize("folder", FOLDERS, ids=lambda p: f"{p.parent.name}-{p.name}")


def load(path):
    return json.loads(path.read_text("utf-8"))


def governed(folder):
    """A contract under the folder's version, and a day before its near month."""
    terms = load(folder / "terms.json")
    first = terms["contracts"][0]
    on = max(first["from"] or "", first["opening"])
    found = getattr(ncdex, terms["kind"])(terms["ticker"], first["month"], on)
    assert found.version.annexure == terms["annexure"]
    return found, on


def accepts(check, *arguments, **named):
    try:
        return check(*arguments, **named).ok
    except ncdex.InvalidInput:
        return False


def is_valid(folder, name, document):
    return Draft202012Validator(load(folder / f"{name}.schema.json")).is_valid(document)


def test_every_schema_is_a_schema():
    paths = list(SCHEMAS.rglob("*.schema.json"))
    terms = [load(path) for path in SCHEMAS.rglob("terms.json")]
    with_margin = sum("min_initial_margin" in each["clauses"] for each in terms)
    formulas = sum(key.startswith("formula") for each in terms for key in each["clauses"])
    assert len(paths) == 3 * len(terms) + with_margin + formulas + 1 > 24
    for path in paths:
        Draft202012Validator.check_schema(load(path))


@each_version
def test_terms_fit_their_schema(folder):
    terms = load(folder / "terms.json")
    validator = Draft202012Validator(load(folder / terms["$schema"]))
    validator.validate(terms)
    terms["clauses"]["trading_unit"]["value"]["amount"] = 10
    assert not validator.is_valid(terms)


def test_terms_are_resolved():
    terms = load(SCHEMAS / "rmseed/futures-annexure-iii/terms.json")
    assert terms["clauses"]["quality.moisture"]["value"]["maximum"] == "6.5"
    assert "centres.tonk" not in terms["clauses"]
    assert terms["location_premiums"][0]["centres"]["Sri Ganganagar"]["value"]["amount"] == "-35"


@each_version
@given(quarters=st.integers(-2, 24000), fives=st.integers(-1, 104))
def test_orders_agree(folder, quarters, fives):
    order = {"price": quarters / 4, "quantity": fives * 5}
    assert is_valid(folder, "order", order) == accepts(governed(folder)[0].check_order, **order)


@each_version
@given(data=st.data())
def test_assays_agree(folder, data):
    found, _ = governed(folder)
    assay = {key: float(value) for key, value in assays.GOOD[found.ticker].items()}
    key = data.draw(st.sampled_from([*found.measured_keys, *found.free_from_keys, "other"]))
    limit = load(folder / "assay.schema.json")["properties"].get(key, {}).get("maximum", 38)
    assay[key] = data.draw(st.sampled_from([limit, limit + 0.01, -1, 0, 37.99, True, False, None]))
    if data.draw(st.integers(0, 9)) == 0:
        del assay[key]
    try:
        expected = found.assess(assay).ok
    except ncdex.InvalidInput as error:
        if "is part of" in str(error):
            assert "its whole" in load(folder / "assay.schema.json")["description"]
            return
        expected = False
    assert is_valid(folder, "assay", assay) == expected


@each_version
@given(
    participant=st.sampled_from(["member", "client"]),
    excess=st.sampled_from([-1, 0, 1]),
    sign=st.sampled_from([1, -1]),
    interest=st.sampled_from([None, -1, 0, 100_000, 10**8]),
    hedge=st.sampled_from([0, 0, 5]),
)
def test_positions_agree(folder, participant, excess, sign, interest, hedge):
    found, on = governed(folder)
    floor = int(found.position_limit(participant, open_interest=0))
    position = {"participant": participant, "position": sign * (floor + excess), "on": on}
    position |= {"hedge_limit": hedge} | ({} if interest is None else {"open_interest": interest})
    expected = accepts(found.check_position, **position)
    assert is_valid(folder, "position", position) == expected


def test_a_tick_of_five_paise_refuses_no_good_price():
    files = outputs(contract("tick: Rs 0.05/kg"))
    schema = json.loads(files["schemas/demo/rice/futures-first/order.schema.json"])
    validator = Draft202012Validator(schema)
    prices = (float(Decimal("0.05") * n) for n in range(1, 3000))
    assert all(validator.is_valid({"price": price, "quantity": 1}) for price in prices)
    assert "cannot check" in schema["description"]
    assert "Rs 0.05 per kg" in schema["description"]
