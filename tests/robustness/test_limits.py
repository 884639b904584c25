"""Each limit refuses clearly, in a process that may take 2 GB and 30 s."""

import io
import zipfile

import pytest

from support import EXCHANGE, FIRST_HAND, MILLET_CIRCULAR, contract, run_cspec, write_files

pytestmark = pytest.mark.slow

resource = pytest.importorskip("resource")


def capped(*arguments):
    def cap():
        resource.setrlimit(resource.RLIMIT_AS, (2 << 30, 2 << 30))

    result = run_cspec(*arguments, preexec_fn=cap, timeout=30, env={"CSPEC_DEBUG": "1"})
    assert "Traceback" not in result.stderr
    return result


SOURCES = {
    "larger than 10 MB": lambda: "#" * 10_000_001,
    "more than 300,000 words": lambda: "a " * 4_000_000,
    "blocks are nested more than 16 deep": lambda: "a {\n" * 50_000,
    "brackets are nested": lambda: contract(expiry="(" * 50_000 + "expiry" + ")" * 50_000),
    "more than 100 syntax errors": lambda: "?\n" * 1000,
    "more than 20 digits": lambda: contract(f"trading_unit: {'9' * 1_000_000} MT"),
    "limit of 1,000 days": lambda: contract(dates="opening: expiry - 999999999 trading days"),
    "limit of 120 months": lambda: contract(expiry="1st day of (contract_month + 121 months)"),
    "longer than 600 months": lambda: contract(applies="Jan 1900 .. Dec 2199"),
    "not a year from 1900 to 2199": lambda: contract(applies="Jan 9999"),
    "more than 200 items": lambda: contract(f"months: {'Jan, ' * 200}Feb"),
    "more than 80 words": lambda: contract(dates="opening: expiry" + " - 1 day" * 5000),
    "more than 500 words": lambda: contract(f"formula f {{ a: 1{' + 1' * 5000} }}"),
    "more than 50 operations deep": lambda: contract(f"formula f {{ a: {'- ' * 490}1 }}"),
    "more than 200 inputs and steps": lambda: contract(
        "formula f {\n" + "".join(f"a{n}: a{n + 1}\n" for n in range(900)) + "}"
    ),
    "longer than 20,000 characters": lambda: contract(f'commodity: "{"x" * 9_000_000}"'),
    "more than 1,000 entries": lambda: contract("key: 1\n" * 60_000),
    "no closing quote": lambda: 'a: "' + "\\\\" * 4_000_000,
}


@pytest.mark.parametrize("refusal", SOURCES)
def test_sources(tmp_path, refusal):
    write_files(tmp_path, {"exchange.cspec": EXCHANGE, "big.cspec": SOURCES[refusal]()})
    result = capped("check", tmp_path)
    assert result.returncode == 1
    assert refusal in result.stdout
    assert len(result.stdout) < 50_000


def test_a_workbook_that_unpacks_without_end(tmp_path):
    saved = io.BytesIO()
    with zipfile.ZipFile(saved, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive:
        archive.writestr("[Content_Types].xml", "")
        archive.writestr("xl/sharedStrings.xml", bytes(100_000_001))
    (tmp_path / "lots.xlsx").write_bytes(saved.getvalue())
    result = capped("run", "assess", tmp_path / "lots.xlsx", "--specs", FIRST_HAND)
    assert "unpacks to more than 100 MB" in result.stderr


@pytest.mark.parametrize("filler", ["-", "1,", "<td>", "("])
def test_a_circular_with_one_endless_line(tmp_path, filler):
    text = MILLET_CIRCULAR.replace("Special", filler * 200_000 + "x\nSpecial")
    assert capped("draft", write_files(tmp_path, {"c.txt": text}) / "c.txt").returncode in (0, 1)


@pytest.mark.parametrize("command", [["check"], ["draft"], ["fmt"]], ids=str)
def test_an_endless_file(command):
    assert capped(*command, "/dev/zero").returncode == 1
