"""Hypothesis strategies that damage real texts and write new sources."""

import re
from functools import cache

from hypothesis import strategies as st
from hypothesis.extra.lark import from_lark

from cspec.syntax.grammar import lark_parser
from cspec.syntax.keywords import spellings
from cspec.vocabulary.rows import KeyForm, ValueType
from cspec.vocabulary.table import ROWS, row_for, rows_in
from support import EXPIRY

ODDITIES = [
    *("0", "1", "31", "100", "0.000001", "99999999999999999999", "1/3", "1/0", "23,5000", "-"),
    *(
        "2199",
        "1900",
        "2021-02-29",
        "24:00",
        "{",
        "}",
        "(",
        ")",
        ",",
        ":",
        '"',
        '""',
        "\n",
        "\t",
        "#",
    ),
    *(
        "none",
        "todo",
        "remove",
        "same as futures",
        "onwards",
        "kg",
        "%",
        "USD",
        "class",
        "İ",
        "٣",
        "²",
    ),
]


@st.composite
def mutations(draw, text):
    random = draw(st.randoms(use_true_random=True))
    for _ in range(draw(st.integers(1, 3))):
        by_line = random.random() < 0.4
        pieces = re.findall(r".*\n|.+" if by_line else r"(?s)\d+|\w+|.", text)
        place = random.choice([n for n, piece in enumerate(pieces) if by_line or piece != " "])
        own = pieces[place]
        alike = [piece for piece in pieces if piece[0].isdigit() == own[0].isdigit()]
        pieces[place] = random.choice(["", own * 2, random.choice(alike), random.choice(ODDITIES)])
        text = "".join(pieces)
    return text


WORDS = sorted(
    {word for row in ROWS for word in re.findall(r"[A-Za-z_]+", f"{row.key} {row.example}")}
)
TERMINALS = {
    "WORD": WORDS,
    "NUMBER": ["0", "1", "20", "2021", "0.05", "2,80,000"],
    "DATE": ["2021-04-20", "2021-13-01"],
    "PAIR": ["09:00", "1:1"],
    "TEXT": ['"First"', '""'],
    "SIGN": ["..", "-", "+", "±", "%", "/", "₹"],
    "OPERATOR": ["×", "*", "<", ">=", "="],
    "ANNOTATION": ["assuming", "printed", "because", "allow"],
    "REMOVE": ["remove"],
    "SPACE": [""],
}


def _spaced(*texts):
    return st.sampled_from([f"{text} " for text in texts])


PHRASE_TERMINALS = {
    "WORD": ["a", "b", "MT", "kg", "days", "expiry", "contract_month", "open_interest"],
    "CODE": ["A", "6E"],
    "MONTH": ["Apr", "November"],
    "MONTH_COMMA": [","],
    "WEEKDAY": ["Mon", "friday"],
    "CURRENCY": ["Rs", "$"],
}


@cache
def phrases(rule):
    lark = lark_parser(strict=True)
    texts = {name: [spelling] for name, spelling in spellings().items()}
    texts |= PHRASE_TERMINALS | TERMINALS if rule == "statement" else TERMINALS | PHRASE_TERMINALS
    used = {part.name for each in lark.grammar.compile([rule], ())[1] for part in each.expansion}
    explicit = {name: _spaced(*texts[name]) for name in (used | {"SPACE"}) & texts.keys()}
    return from_lark(lark, start=rule, explicit=explicit)


@st.composite
def from_phrases(draw):
    """A clause or a step, whose value its own rule of the grammar writes."""
    rows = [r for r in ROWS if "futures" in r.scopes and r.type is not ValueType.BLOCK]
    row = draw(st.sampled_from(rows + [row_for("futures", "formula.<name>")] * 20))
    if row.type is ValueType.FORMULA:
        given = f"given {{\na: {draw(phrases('input_value'))}\nb: number\n}}"
        entry = f"formula f {{\n{given}\nx: {draw(phrases('step_value'))}\n}}"
    else:
        entry = f"{NAMES.get(row.key_form, [row.name])[0]}: {draw(phrases(row.type.rule))}"
        for block in filter(None, reversed(row.block.split("."))):
            entry = f"{block} {{\n{entry}\n}}"
    head = 'futures A "First" {\ntrading_unit: 1 MT\nquoted_in: Rs/kg'
    needed = {"applies": "applies: Apr 2021", "dates": f"dates {{ expiry: {EXPIRY} }}"}
    needed.pop(row.block or row.key, None)
    return _file(head, *needed.values(), entry, "}")


def _file(*blocks):
    return "\n".join(['circular "F/1" { exchange: NCDEX }', *blocks])


def from_grammar():
    keys = st.sampled_from([row.name for row in rows_in("futures").values()])
    lines = phrases("statement")
    lines |= st.builds(lambda key, line: f"{key}: {line.partition(':')[2]}", keys, lines)
    head = f'futures A "First" {{\napplies: Apr 2021\ndates {{ expiry: {EXPIRY} }}'
    return st.lists(lines, max_size=4).map(lambda lines: _file(head, *lines, "}"))


NAMES = {
    KeyForm.NAME: ["moisture", "price", "class", "readings"],
    KeyForm.PLACE: ["Jaipur", '"Sri Ganganagar"'],
    KeyForm.MONTH: ["Aug 2022"],
    KeyForm.LAUNCH: ["Jul 2020", "2020-08-03"],
}
OTHER_VALUES = {
    ValueType.PARAMETER: [
        "min 38 g",
        "max 6%, up to 2% par, above 2% discount 1%",
        "basis 4%, min 1%, premium 1:3",
    ],
    ValueType.QUANTITY: ["100 quintal", "1 kg"],
    ValueType.PRICE: ["Rs 1/10 g", "Rs 7/MT"],
    ValueType.LIMIT: ["1/3 of open_interest", "lower of 5 MT and 1% of open_interest"],
    ValueType.TOLERANCE: ["none"],
    ValueType.HOURS: ["Mon 00:00 .. 24:00"],
    ValueType.DATE_RULE: ["2nd Friday of (contract_month - 1 month)"],
}


_VERSIONS = [
    ("futures", '"First"', "Nov 2020 .. Aug 2022"),
    ("futures", '"Second" amends "First"', "Nov 2020 .. Aug 2022 from 2020-11-02"),
    ("options", '"First"', "Nov 2020 .. Aug 2022"),
]


def _block(random, kind, block="", *, amends=False):
    lines = []
    for row in rows_in(kind, block).values():
        if row.key == "applies" or random.random() > (0.15 if amends else 0.4):
            continue
        key = random.choice(NAMES.get(row.key_form, [row.name]))
        if row.key == "dates" and not amends:
            continue
        if row.type is ValueType.BLOCK:
            lines += [f"{key} {row.example} {{", *_block(random, kind, row.key), "}"]
        elif kind == "options" and "futures" in row.scopes and random.random() < 0.1:
            lines.append(f"{key}: same as futures")
        else:
            lines.append(
                f"{key}: {random.choice([row.example] * 3 + OTHER_VALUES.get(row.type, []))}"
            )
    return lines


@st.composite
def from_vocabulary(draw):
    """Well-typed clauses in any combination, so that many reach the emitters."""
    random, blocks = draw(st.randoms(use_true_random=True)), []
    for kind, heading, months in draw(
        st.sampled_from([(0,), (0, 1), (0, 2)]).map(lambda places: [_VERSIONS[n] for n in places])
    ):
        amends = "amends" in heading
        dates = [line for line in _block(random, kind, "dates") if not line.startswith("expiry")]
        blocks += [
            f"{kind} A {heading} {{",
            f"applies: {months}",
            *_block(random, kind, amends=amends),
        ]
        blocks += ["}"] if amends else ["dates {", f"expiry: {EXPIRY}", *dates, "}", "}"]
    return _file(*blocks)
