"""Writes `released/`: what a release answers. Run it only on the commit that is being frozen."""

import gzip
import json
import re
import sys
from pathlib import Path
from random import Random

sys.path.insert(0, str(Path(__file__).parent.parent))

import released_answers as answers
from cspec.vocabulary.rows import ValueType
from cspec.vocabulary.table import ROWS
from source_strategies import NAMES, ODDITIES, OTHER_VALUES
from support import CIRCULAR, EXPIRY, ROOT

EXTRA_KEYS = {"<date>": ["2021-01-26"], "<day>": ["E-1", "2021-04-20"]}


def slip(random, text):
    pieces = re.findall(r"(?s)\d+|\w+|.", text)
    place = random.choice([n for n, piece in enumerate(pieces) if piece != " "])
    own = pieces[place]
    others = [random.choice(pieces), random.choice(ODDITIES), f"{own} {own}", own.upper()]
    pieces[place] = random.choice(["", own * 2, *others])
    return "".join(pieces)


def placed(row, entry):
    """A small source with one entry of a row in it."""
    for block in reversed(row.block.split(".") if row.block else []):
        arguments = {"holidays": " 2021", "location_premiums": " Apr 2021"}.get(block, "")
        entry = f"{block}{arguments} {{\n{entry}\n}}"
    if "exchange" in row.scopes:
        week = "" if row.key == "trading_week" else "trading_week: Mon .. Fri"
        return f"exchange OTHER {{\n{week}\n{entry}\n}}\n"
    if "circular" in row.scopes:
        return f'circular "C" {{\n{"" if row.key == "exchange" else "exchange: DEMO"}\n{entry}\n}}'
    base = f'futures RICE "First" {{\napplies: Apr 2021\ndates {{ expiry: {EXPIRY} }}\n}}\n'
    applies = "" if row.key == "applies" else "applies: Apr 2021"
    if "example" in row.scopes:
        contract = "" if row.key == "contract" else "contract: RICE futures Apr 2021"
        block = f'example "One" {{\n{contract}\n{entry}\n}}'
    elif "futures" in row.scopes:
        block = f'futures RICE "Second" amends "First" {{\n{applies}\n{entry}\n}}'
    else:
        block = f'options RICE "First" {{\n{applies}\ndates: same as futures\n{entry}\n}}'
    return f"{CIRCULAR}{base}{block}\n"


def damaged_sources():
    random, sources = Random(1), []
    for row in ROWS:
        values = [row.example, *OTHER_VALUES.get(row.type, [])]
        for value in () if row.type is ValueType.BLOCK else values:
            keys = NAMES.get(row.key_form) or EXTRA_KEYS.get(row.key_form) or [row.name]
            entry = f"{random.choice(keys)}: {value}"
            slips = [slip(random, entry) for _ in range(min(len(value), 24))]
            sources += [placed(row, each) for each in (entry, *slips)]
    for name in ("mcx", "us"):
        text = (answers.FROZEN / f"others/{name}.cspec").read_text("utf-8")
        sources += [slip(random, text) for _ in range(100)]
    return list(dict.fromkeys(sources))


def tables():
    random = Random(2)
    for path in sorted(ROOT.glob("samples/*.csv")):
        heading, *rows = path.read_text("utf-8").splitlines()
        for row in rows * 8 if path.stem != "settlement" else ():
            rows.append(re.sub(r"(?<=[,.])\d+(?=,|$)", lambda m: nudged(random, m[0]), row))
        yield path.stem, "\n".join([heading, *rows, ""])


def nudged(random, digits):
    return str(int(digits) + random.choice([0, 0, 0, 1, 2, 5]))


def write(name, data):
    answers.PINNED.mkdir(exist_ok=True)
    text = json.dumps(data, indent=0, ensure_ascii=False)
    (answers.PINNED / f"{name}.json.gz").write_bytes(gzip.compress(text.encode(), mtime=0))


if __name__ == "__main__":
    write("rules", answers.of_rules())
    write("terms", answers.terms_documents())
    write("findings", {source: answers.findings(source) for source in damaged_sources()})
    write("run", [[job, text, answers.of_run(job, text)] for job, text in tables()])
