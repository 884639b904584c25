"""The sample sources are sound, tidy, and give the answers that their examples state."""

import pytest

from support import FIRST_HAND, ROOT, cspec

DIRECTIVES = ROOT / "samples/directives"


@pytest.mark.parametrize("command", [["check", "--strict"], ["fmt", "--check"], ["test"]])
@pytest.mark.parametrize(
    "folders",
    [[FIRST_HAND, DIRECTIVES], [ROOT / "samples/contracts", ROOT / "tests/sources/made-up"]],
)
def test_the_samples(command, folders):
    result = cspec(*command, *folders)
    assert result.exit_code == 0, result.output


def test_run_reads_whether_an_order_reduces_a_position():
    rows = "ticker,month,price,quantity,at,reduces\n" + "".join(
        f"CHANA,2021-09,5000,10,2021-08-20 11:00,{cell}\n" for cell in ("yes", "no", "")
    )
    specs = ("--specs", FIRST_HAND, "--specs", DIRECTIVES)
    result = cspec("run", "orders", "-", *specs, "--format", "csv", stdin=rows)
    verdicts = ["closing_only" in line for line in result.stdout.splitlines()[1:]]
    assert verdicts == [False, True, True]
