import re

import pytest

from support import MILLET, MILLET_CIRCULAR, NCDEX, SHARED, codes, cspec, needs_shared, write_files
from transcription import draft_score, pairs


def drafted(text):
    return cspec("draft", "-", stdin=text)


# The circular's second annexure amends nothing, and has no tick, hours or limits.
DROPPED = "terms-dropped"


def test_a_clean_circular_gives_the_source_that_was_written_by_hand():
    score = draft_score(MILLET_CIRCULAR, MILLET)
    assert (score["missing"], score["wrong"]) == ([], [])
    assert codes(drafted(MILLET_CIRCULAR).stdout, exchange=NCDEX) == [DROPPED]


def test_a_draft_is_formatted_passes_its_audit_and_has_a_diff(tmp_path):
    write_files(tmp_path, {"x.cspec": NCDEX, "m.cspec": drafted(MILLET_CIRCULAR).stdout})
    assert cspec("fmt", "--check", tmp_path).exit_code == 0
    assert cspec("audit", "-", "MILLET", "--specs", tmp_path, stdin=MILLET_CIRCULAR).exit_code == 0
    assert re.search(
        r"Unit of trading +5 MT +2 MT", cspec("diff", "MILLET", "--specs", tmp_path).stdout
    )


def test_an_offered_assumption_is_an_error_until_it_has_a_reason():
    source = drafted(MILLET_CIRCULAR).stdout.replace("# Not stated. To assume it: ", "")
    assert codes(source, exchange=NCDEX).count("todo") == 2
    settled = source.replace('todo "say why"', '"the exchange rounds so"')
    assert codes(settled, exchange=NCDEX) == [DROPPED]


SAVED = {
    "UTF-16": MILLET_CIRCULAR.encode("utf-16"),
    "CRLF": MILLET_CIRCULAR.replace("\n", "\r\n"),
    "no-break spaces": MILLET_CIRCULAR.replace(" ", "\u00a0").encode("cp1252"),
    "pipes": re.sub(r"(?m)^.*\t.*$", lambda m: f"|{m[0]}|".replace("\t", "|"), MILLET_CIRCULAR),
    "other spellings": MILLET_CIRCULAR.replace("Price Limits", "Daily Price Limit (DPL)")
    .replace("center", "centre")
    .replace("Hours of Trading", "TRADING HOURS"),
}


@pytest.mark.parametrize("content", SAVED.values(), ids=SAVED)
def test_saved_forms(content):
    assert drafted(content).stdout == drafted(MILLET_CIRCULAR).stdout


@pytest.mark.parametrize(
    ("printed", "instead", "lost"),
    [
        ("12,000 MT", "12,0000 MT", "position_limits.client"),
        ("12,000 MT", ",12,000 MT", "position_limits.client"),
        ("12,000 MT", "1.2 lakh MT", "position_limits.client"),
        ("12,000 MT", "12,000 MT for each warehouse", "position_limits.client"),
        ("\t5 MT", "\t5 MT or 50 bags", "trading_unit"),
        ("\t250 MT", "\t2\t50 MT", "max_order"),
        ("\t15<sup>", "\tOne day before the 15<sup>", "dates.expiry"),
        ("If 15th", "If 16th", "dates.expiry"),
        ("preceding trading day.", "preceding trading day, except in March.", "dates.expiry"),
        ("further by 3%.", "further by 3%, and then by 4%.", "price_limit.bands"),
        ("Min 62 gm", "Min 62 gm from May to October", "quality.test_weight"),
        ("Husk\t3% max", "Husk\t4% max", "quality.husk"),
        (
            "Special margins",
            "Also deliverable\tTest weight of 60 gm\nSpecial margins",
            "quality.test_weight",
        ),
        ("1.00 PM", "1.00 PM and on Saturdays", "hours"),
        ("up to 40 km", "up to the radi", "centres.hubli"),
        ("(-) Rs. 15", "Rs. 15", "location_premiums.gadag"),
        ("Gadag and Old", "Gadag (for white millet only) and Old", "centres.gadag"),
        ("Gadag and Old Bijapur", "To Be Announced", "centres.gadag"),
        ("Gadag and Old Bijapur", "Gadag and Old<br>Bijapur", "centres.gadag"),
        ("12,000 MT\n", "12,000 MT Last month: Client-wise: 50 MT\n", "position_limits.client"),
        ("February 26", "February 30", "applies"),
    ],
)
def test_what_is_doubtful_becomes_a_todo_and_never_a_value(printed, instead, lost):
    text = MILLET_CIRCULAR.replace(printed, instead, 1)
    score = draft_score(text, MILLET)
    assert lost in [
        key.split()[0] for key in score["missing"] + score["wrong"] * (lost == "applies")
    ]
    assert set(score["wrong"]) <= {"applies"}
    assert set(codes(drafted(text).stdout, exchange=NCDEX)) == {"todo", DROPPED}


def test_another_code_page_gets_a_warning_and_a_flag():
    data = MILLET_CIRCULAR.replace("\tMillet", "\tПросо").encode("cp1251")
    assert "give --encoding" in drafted(data).stderr
    assert '"Просо"' in cspec("draft", "-", "--encoding", "cp1251", stdin=data).stdout


@pytest.mark.parametrize(
    ("wording", "clauses"),
    [
        ("+/- 5%", ["bands: 5%"]),
        (
            "The daily price fluctuation limit is 2%. If the trade hits it, there is a cooling off "
            "period of 5 minutes. Then it is raised by another 2%.",
            ["bands: 2%, 4% after 5 minutes"],
        ),
        (
            "The DPL is 2%. If a contract closes at 2%, on the subsequent day the DPL will be 2%, "
            "and if hit, further relaxed by 1% with a cooling off period of 5 minutes. Trading "
            "will not be allowed during the cooling off period.",
            [
                "bands: 2%",
                "after_limit_close: 2%, 3% after 5 minutes",
                "during_wait: trading halts",
            ],
        ),
    ],
)
def test_price_limits(wording, clauses):
    text = re.sub(r"(?s)Daily price limit.*by 3%\.", wording, MILLET_CIRCULAR)
    block = drafted(text).stdout.split("price_limit {")[1].split("#")[0]
    assert [line.strip() for line in block.strip().splitlines()] == clauses


@pytest.mark.parametrize(
    ("printed", "instead", "clause"),
    [
        ("Gadag and Old Bijapur", "Gadag<br>Old Bijapur", '"Old Bijapur": within 25 km'),
        ("(up to 40 km from the municipal limits)", "(within 9 km)", "Hubli: basis, within 9 km"),
        (
            "Discount\nMillet (Hubli)\tGadag\t(-) Rs. 15 per quintal",
            "Discount (Rs./MT)\n\tGadag\t- Rs. 150",
            "Gadag: -Rs 150/MT",
        ),
        ("(-) Rs. 15", "Discount of Rs. 16", "Gadag: -Rs 16/quintal"),
        (
            "preceding trading",
            "immediately succeeding trading",
            "15th day of contract_month else next",
        ),
        ("Test weight\tMin 62", "Test weight (Min)\t63", '"Test weight (Min)": min 63 g'),
        ("Minimum Initial Margin\t6%", "Initial Margin\tMinimum 7%", "min_initial_margin: 7%"),
        ("\tJune 2021", "\tJune 2021 & July 2021", "Mar 2021: Jun 2021, Jul 2021"),
        (
            "Quantity var",
            "Note: It may be wetter in April.\nQuantity var",
            'todo: "line 22: Note: It may',
        ),
        (
            "15 per quintal",
            "15 per quintal\nNote: From June 10.",
            'todo: "line 76: Note: From June 10.',
        ),
        ("January 11, 2021", "11/01/2021", 'todo: "line 4: 11/01/2021'),
    ],
)
def test_other_wordings(printed, instead, clause):
    assert clause in drafted(MILLET_CIRCULAR.replace(printed, instead, 1)).stdout


def test_a_todo_carries_its_line():
    source = drafted(MILLET_CIRCULAR.replace("12,000 MT", "12,0000 MT")).stdout
    assert 'client: todo "line 36: Client-wise: 12,0000 MT (the digits' in source


def test_an_unknown_row_is_a_todo_with_its_text_intact():
    row = 'Packing\tIn "new" bags \\ {sealed} # 2\n'
    source = drafted(MILLET_CIRCULAR.replace("Special margins", row + "Special margins")).stdout
    assert r"Packing In \"new\" bags \\ {sealed} # 2 (this row is not known)" in source
    assert codes(source, exchange=NCDEX) == ["todo", DROPPED]


UNREADABLE = {
    "no table of contract specifications": b"Dear members,\n",
    "not plain text": b"PK\x03\x04",
    "larger than 10 MB": b"a" * 10_000_001,
    "more than 1,000,000 characters": b"a" * 1_000_001,
    "more than 200 lines": MILLET_CIRCULAR.replace("further by", "a b\n" * 201).encode(),
    "more than 100 annexures": b"Type of contract\tFutures\nTick size\tRe 1\n" * 101,
}


@pytest.mark.parametrize("cause", UNREADABLE)
def test_a_file_that_is_no_circular(cause):
    result = drafted(UNREADABLE[cause])
    assert (result.exit_code, result.stdout) == (1, "")
    assert cause in result.stderr


@needs_shared
def test_the_four_circulars():
    scores = [draft_score(*pair) for pair in pairs(SHARED / "circulars")]
    right, missing = (sum(len(score[kind]) for score in scores) for kind in ("right", "missing"))
    assert [score["wrong"] for score in scores] == [[]] * 4
    assert right >= 0.8 * (right + missing)


def test_premiums_from_another_annexure_are_cited():
    assert (
        'location_premiums Jun 2021 {\n    cited "Annexure III"' in drafted(MILLET_CIRCULAR).stdout
    )


def test_premiums_from_the_blocks_own_annexure_are_not_cited():
    source = drafted(MILLET_CIRCULAR.replace("Annexure III", "Annexure II")).stdout
    assert "Gadag: -Rs 15/quintal" in source
    assert "cited" not in source
