import codecs
import sys

import pytest

from support import (
    CONTRACTS,
    EXCHANGE,
    FIRST_HAND,
    ROOT,
    contract,
    cspec,
    read_files,
    run,
    write_files,
)

SOURCE = contract('  commodity: "Café rice"\n  tick: Rs 1/quintal\n  quantity_variation: ±2%')
SOURCE += 'futures OATS "Only" {\n  applies: Mar 2021 until 2021-03-31\n'
SOURCE += "  dates { expiry: last day of contract_month - 3 trading days }\n}\n"
SAVED = {
    "byte-order mark": codecs.BOM_UTF8 + SOURCE.encode(),
    "UTF-16": SOURCE.encode("utf-16"),
    "UTF-16 with no mark": SOURCE.encode("utf-16-be"),
    "Windows-1252": SOURCE.encode("cp1252"),
    "CRLF": SOURCE.replace("\n", "\r\n").encode(),
    "CR": SOURCE.replace("\n", "\r").encode(),
    "tabs": SOURCE.replace("  ", "\t").replace(": ", ":\t").encode(),
    "no last newline": SOURCE.rstrip().encode(),
    "no-break spaces": SOURCE.replace(" ", "\u00a0").encode(),
    "curly quotes": SOURCE.replace(' "', " “").replace('"', "”").encode(),
    "dashes": SOURCE.replace("-", "–").encode(),
}


def compiled(folder, data):
    write_files(folder, {"exchange.cspec": EXCHANGE})
    (folder / "rice.cspec").write_bytes(data)
    result = cspec("compile", folder, "-o", folder / "out")
    return result.stderr or read_files(folder / "out")


@pytest.mark.parametrize("data", SAVED.values(), ids=SAVED)
def test_a_saved_form_gives_the_same_rules(tmp_path, data):
    assert compiled(tmp_path / "saved", data) == compiled(tmp_path / "clean", SOURCE.encode())


def test_a_character_that_cannot_work_is_named(tmp_path):
    message = compiled(tmp_path, SOURCE.replace('"Café rice"', "‘rice’").encode())
    assert "left single quotation mark, U+2018" in message


@pytest.mark.slow
@pytest.mark.parametrize(
    "environment",
    [
        {"LC_ALL": "C", "PYTHONUTF8": "0", "PYTHONCOERCECLOCALE": "0", "PYTHONHASHSEED": "1"},
        {"LC_ALL": "tr_TR.UTF-8", "TZ": "Pacific/Kiritimati", "PYTHONHASHSEED": "2"},
    ],
)
def test_the_machine_and_the_order_of_files_change_nothing(tmp_path, environment):
    files = sorted(FIRST_HAND.rglob("*.cspec"), reverse=True)
    run(sys.executable, "-m", "cspec", "compile", *files, "-o", tmp_path, env=environment)
    assert cspec("compile", FIRST_HAND, "-o", tmp_path, "--check").exit_code == 0


def test_the_committed_outputs_are_those_of_the_contracts(tmp_path):
    assert cspec("compile", CONTRACTS, "-o", tmp_path).exit_code == 0
    assert read_files(tmp_path).items() <= read_files(ROOT / "generated").items()
