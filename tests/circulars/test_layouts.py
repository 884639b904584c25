"""Tables whose columns were lost, or whose headings are centred beside their values."""

import re

import pytest

from support import MILLET, MILLET_CIRCULAR, SHARED, cspec, needs_shared
from transcription import draft_score

TITLE = "Contract Specifications for Oats\n(Applicable for contracts expiring in May 2022)\n"
START = f"{TITLE}Type of Contract Futures\nTicker symbol OATS\n"
END = "Delivery unit 7 MT\n"


def drafted(text):
    result = cspec("draft", "-", stdin=text)
    assert result.exit_code == 0, result.output
    return result.stdout


def entries(source):
    """The lines that are no todo."""
    return [line.strip() for line in source.splitlines() if not re.search(r'todo:? "', line)]


def todos(source):
    return "\n".join(line for line in source.splitlines() if re.match(r'(?! *#).*todo:? "', line))


@pytest.mark.parametrize(
    "rows",
    [
        "Trading System Screen\nAt the mill in Hubli, net of cess\nBasis\nand tolls\n",
        "Trading System Screen\nAt the mill in Hubli, net of cess\nBasis and tolls\n",
        "Trading System Screen\nAt the mill in Hubli,\nBasis Net of cess\n",
        "Trading System Screen\nAt the mill in Hubli\nBasis Net of cess\nand tolls\n",
        "Trading System Screen\nat the mill in Hubli\nBasis\nNet of cess\n",
        "Trading System\tScreen\n\tAt the mill in Hubli\nBasis\t\n\tand tolls\nLot size\t7 MT\n",
        "At the mill in Hubli\nName of Commodity\nGrade A\n",
        "Basis At the mill in Hubli\nPacking New jute bags\n",
        "Special margins None so far.\nKota and Hubli, and\nAdditional delivery centres Tonk\n",
        "Additional delivery centres Hubli\nPacking\nJute Bags\n",
        "Special margins None.\nIn Hubli, for a week\nPrice limit\n+/- 5%\n",
    ],
)
def test_a_line_that_could_be_either_rows_gives_no_entry(rows):
    start = START.replace("Contract F", "Contract\tF").replace("l O", "l\tO")
    source = drafted((start if "\t" in rows else START) + rows + END)
    keys = "trading_system|basis|commodity|special_margin|bands|Tonk|Hubli|Packing"
    assert [line for line in entries(source) if re.match(keys, line)] == []
    assert "Hubli" in todos(source)


def test_a_value_that_plainly_runs_on_is_read():
    source = drafted(f"{START}Basis At the mill in Hubli,\nnet of cess\n{END}")
    assert 'basis: "At the mill in Hubli, net of cess"' in entries(source)


def test_a_line_that_closes_a_bracket_is_not_the_next_rows():
    rows = "Basis At the mill (net\nof cess)\nDelivery centre Hubli (within\n9 km)\n"
    wanted = {'basis: "At the mill (net of cess)"', "Hubli: basis, within 9 km"}
    assert wanted <= {*entries(drafted(START + rows + END))}


def test_a_note_that_the_text_cuts_off_is_a_todo():
    source = drafted(f"{START}{END}Special margins They may be levied whenev")
    assert "whenev" in todos(source)
    assert "notes {" not in source


@pytest.mark.parametrize("gap", ["\n", "\n\n"])
def test_headings_above_their_values(gap):
    rows = [
        *("Trading System", "Screen", "Ticker symbol", "OATS", "Unit of trading", "7 MT"),
        *("Quality specification", "Husk 3% max", "b. Length", "Basis: Min. 9 mm"),
        *("Delivery centre", "Hubli", "Also deliverable", "Also deliverable at Gadag"),
    ]
    source = drafted(TITLE + gap.join(rows))
    wanted = {'trading_system: "Screen"', "trading_unit: 7 MT", "Hubli: basis", "applies: May 2022"}
    assert wanted <= {*entries(source)}
    assert not re.search(r"(?m)^ *basis\b", source)
    assert "9 mm" in todos(source)
    assert "Gadag" in todos(source)


def test_a_refusal_does_not_deny_words_that_are_there():
    result = cspec("draft", "-", stdin="Dear members,\nwe keep the unit of trading as it is.\n")
    assert result.exit_code == 1
    assert "line 2 has `unit of trading`, but no table was made out" in result.stderr


def test_a_whole_circular_with_no_columns_has_no_wrong_clause():
    plain = re.sub(
        r"</?\w+>", "", re.sub(r"<tr>|</table>", "\n", MILLET_CIRCULAR.replace("<td>", " "))
    )
    score = draft_score(re.sub(r"[\t ]+", " ", plain), MILLET)
    assert score["wrong"] == []
    assert "trading_unit" in score["right"]


@pytest.mark.parametrize(
    "line",
    [
        "The grain must be sound and sweet",
        "It shall conform to the food law",
        "Colour\tPale gold",
        "Packed as under the following label: Hubli Gold",
    ],
)
def test_a_quality_line_with_no_figure_is_a_todo(line):
    source = drafted(MILLET_CIRCULAR.replace("\tFree from", f"\t{line}\n\tFree from"))
    assert line.replace("\t", " ") in todos(source)
    assert 'test_weight "Test weight": min 62 g' in entries(source)


def test_a_line_that_only_introduces_the_others_is_no_todo():
    text = MILLET_CIRCULAR.replace("As under:", "Millet of the following quality:")
    assert todos(drafted(text)) == ""


def test_a_tolerance_with_no_figure_is_a_todo():
    text = MILLET_CIRCULAR.replace("Max Tolerance", "Odour\tNil\nMax Tolerance")
    assert "Odour Nil" in todos(drafted(text))


@pytest.mark.parametrize(
    "sentence",
    [
        "Reasonably free from mould.",
        "It need not be free from mould.",
        "Free from mould and shall be dry.",
        "Free from mould except traces.",
        "Free from mould.\n\tFree from stones over 2 mm.",
    ],
)
def test_a_hedged_free_from_is_a_todo(sentence):
    source = drafted(MILLET_CIRCULAR.replace("Free from live insects and mould.", sentence))
    assert re.search(r"free_from: todo .*mould", source)


@pytest.mark.parametrize(
    "lines",
    [
        "Husk 8% max\nAcceptable up to 9%",
        "Oil 8% min\nBroken, Split\nShrunken grains 5% max",
        "Broken and 5% max\nShrunken grains",
    ],
)
def test_a_parameter_that_runs_over_lines_is_a_todo(lines):
    source = drafted(f"{START}Quality specification Sand 1% max\nAsh 2% max\n{lines}\n{END}")
    stated = [line for line in entries(source) if "%" in line]
    assert stated == ['sand "Sand": max 1%', 'ash "Ash": max 2%']


@needs_shared
@pytest.mark.parametrize(
    ("name", "right", "open_keys"),
    [
        (
            "maize2015",
            ["max_order: 500 MT", "quantity_variation: ±5%"],
            ["basis", "trading_system"],
        ),
        ("cotton2008", ["applies: Dec 2008 onwards", "Kadi: basis"], ["trading_unit", "tick"]),
        ("cocud2018", ["tick: Rs 0.5/quintal", 'fibre "Fibre": max 27%'], ["free_from", "hours"]),
    ],
)
def test_the_excerpts(name, right, open_keys):
    source = drafted((SHARED / f"excerpts/{name}.txt").read_bytes())
    assert {*right} <= {*entries(source)}
    assert [key for key in open_keys if f"  {key}: todo" not in source] == []
    assert "notes {" not in source
