"""Seeded questions to the frozen sources. `compatibility/released/` has a release's answers."""

import ast
import csv
import gzip
import io
import json
from datetime import date, timedelta
from decimal import Decimal
from functools import cache
from random import Random

from cspec.emit.outputs import emit_all
from cspec.semantics.analysis import analyse
from cspec.tools.source_files import read_source
from support import ROOT, analysed, cspec, imported

FROZEN = ROOT / "tests/compatibility/format_1"
PINNED = ROOT / "tests/compatibility/released"
FIGURES = (
    *("commodity", "trading_unit", "delivery_unit", "max_order", "tick", "quantity_variation"),
    *("quantity_unit", "price_unit", "currency", "delivery", "centres", "basis_centre"),
    *("opening_date", "near_month_start", "tender_start", "expiry_date", "tender_days"),
)
CLAUSES = ("tick", "quality", "dates", "position_limits", "price_limit", "final_settlement")


def pinned(name):
    return json.loads(gzip.decompress((PINNED / f"{name}.json.gz").read_bytes()))


def changes(released, now, place=""):
    """Where `now` loses or changes a released answer. A mapping may gain keys."""
    if isinstance(released, dict) and isinstance(now, dict):
        for key, was in released.items():
            yield from changes(was, now.get(key, "<missing>"), f"{place}/{key}")
    elif isinstance(released, list) and isinstance(now, list) and len(released) == len(now):
        for number, (was, each) in enumerate(zip(released, now, strict=True)):
            yield from changes(was, each, f"{place}/{number}")
    elif type(released) is not type(now) or released != now:
        yield place, released, now


def members(text):
    """A repr as plain data, so that a record may gain members. Other text stays as it is."""

    def plain(node):
        if isinstance(node, ast.Call) and node.keywords and not node.args:
            named = {keyword.arg: plain(keyword.value) for keyword in node.keywords}
            return {ast.unparse(node.func): named}
        if isinstance(node, ast.Tuple | ast.List):
            return [type(node).__name__, *map(plain, node.elts)]
        return ast.unparse(node)

    try:
        return plain(ast.parse(text, mode="eval").body)
    except SyntaxError:
        return text


def without_later_warnings(found):
    """The findings, except for warnings whose code the second release did not have."""
    return [f for f in found if not f.startswith("warning") or f.split()[1] in _second_codes()]


@cache
def _second_codes():
    return set(pinned("second_codes"))


@cache
def _files():
    paths = sorted([*FROZEN.glob("catalogue/*.cspec"), *FROZEN.glob("others/*.cspec")])
    return dict(emit_all(analyse([read_source(path) for path in paths]).catalogue))


def terms_documents():
    return {path: json.loads(t) for path, t in _files().items() if path.endswith("/terms.json")}


def findings(source):
    found = analysed(source).findings
    return [f"{f.severity} {f.code} {f.span.line}:{f.span.column} {f.span.text}" for f in found]


def of_run(job, text):
    result = cspec("run", job, "-", "--specs", FROZEN / "catalogue", "--format", "csv", stdin=text)
    return [result.exit_code, list(csv.reader(io.StringIO(result.stdout)))]


def _near(random, figure, spread):
    return Decimal(figure) + Decimal(random.randint(-100, 100)) * Decimal(spread) / 100


def _assay(random, terms):
    assay = {}
    for clause in terms["clauses"].values():
        if clause["type"] == "quality limits":
            low, high = (clause["value"][side] for side in ("minimum", "maximum"))
            low, high = Decimal(low or 0), Decimal(high or Decimal(low or 0) + 8)
            share = random.choice([0, 100, 103, *random.sample(range(100), 20)])
            share //= 4 if clause["value"]["part_of"] else 1
            assay[clause["name"]] = str(low + (high - low) * share / 100)
    return assay


def _questions(random, terms, row):
    """Each is Python text about the contract `c`."""
    clauses = terms["clauses"]
    expiry = date.fromisoformat(row["expiry"] or f"{row['month']}-20")
    day = expiry - timedelta(random.choice([0, 1, 3, 10, 25, 60, -2]))
    at = f"{day}T{random.choice(['08:59', '09:00', '11:20', '16:59', '17:00', '23:00'])}"
    price, who = _near(random, 5000, random.choice([5, 100])), random.choice(["member", "client"])
    size = random.choice([1, 5, 10, 15, 500, 510, 5000])
    lot = _assay(random, terms)
    retest = {key: str(abs(_near(random, value, "0.2"))) for key, value in lot.items()}
    banned = clauses.get("quality.free_from", {}).get("value")
    lot |= {random.choice(banned): random.random() < 0.3} if banned and size > 400 else {}
    names = {
        block: [c["name"] for key, c in clauses.items() if key.startswith(f"{block}.")] or [None]
        for block in ("centres", "varieties")
    }
    goods = f"centre={random.choice(names['centres'])!r}, "
    goods += f"variety={random.choice([None, *names['varieties']])!r}"
    unit = (clauses.get("delivery_unit") or {}).get("value", {"amount": 10})["amount"]
    weight = _near(random, unit, Decimal(unit) / 40)
    interest = f"open_interest={random.choice([None, 1000, 7_000_001])}"
    near = f"{interest}, near_month_open_interest={random.choice([None, 500, 900_001])}"
    spots = {
        str(expiry - timedelta(n)): str(_near(random, 5000, 37))
        for n in range(7)
        if random.random() < 0.7
    }
    band = f"c.price_band(5000, at='{at}', hits=['{day}T11:10'][:{size % 2}])"
    delivery = f"c.delivery_value('{price}', '{weight}', {lot}, {goods})"
    position = random.choice([100, -9000, 90_000, 2_000_000])
    yield from (
        f"c.pay_in_date('{day}')",
        f"c.price_band('{price}', after_limit_close={size > 10})",
        f"c.closed_at_limit(5000, {random.choice([4800, 5150, 5200])})",
        f"c.check_order('{price}', {size})",
        f"c.check_order({random.choice([5000, 5190])}, {size}, at='{at}', band={band})",
        f"c.initial_margin('{price}', {size})",
        f"c.position_limit('{who}', {interest})",
        f"c.near_month_limit('{who}', {near})",
        f"c.check_position('{who}', {position}, on='{day}', {near}, hedge_limit={size}, "
        f"near_month_position={random.choice([0, position])})",
        f"c.assess({lot})",
        f"c.assess({lot}, {goods})",
        f"c.check_outbound({lot}, {lot | retest})",
        f"(d := {delivery}), d.lines",
        f"c.final_settlement_price({spots})",
    )
    if terms["kind"] == "options":
        yield f"c.strikes('{price}'), c.moneyness('CE', 4850, '{price}')"
        yield f"c.premium_margin('{price}', {size}), c.net_option_value([('{price}', -{size})])"


def _answer(question, contract):
    try:
        return repr(eval(question, {"c": contract}))
    except Exception as error:
        return f"{type(error).__name__}: {error}"


def of_rules():
    answers, packages = {}, {}
    for path, terms in sorted(terms_documents().items()):
        name, random = path.split("/")[1], Random(path)
        packages[name] = packages.get(name) or imported(_files(), name)
        for row in [each for each in terms["contracts"] if each["expiry"]][:4]:
            on = row["from"] or row["until"]
            contract = getattr(packages[name], terms["kind"])(terms["ticker"], row["month"], on)
            asked = [f"c.{figure}" for figure in FIGURES]
            asked += [f"str(c.explain('{clause}'))" for clause in CLAUSES]
            asked += [each for _ in range(6) for each in _questions(random, terms, row)]
            answers |= {f"{path} {row['month']} {q}": _answer(q, contract) for q in asked}
    return answers
