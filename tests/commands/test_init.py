import pytest

from support import CONTRACTS, cspec, read_files, write_files


@pytest.mark.parametrize("flags", [[], ["--exchange", "MCX"]])
def test_a_new_project_compiles_and_passes_its_example(tmp_path, flags):
    project = tmp_path / "new/project"
    assert cspec("init", project, *flags).exit_code == 0
    for command in ["check", "--strict"], ["fmt", "--check"], ["compile", "-o", project / "out"]:
        assert cspec(*command, project / "contracts").exit_code == 0
    assert "1 passed, 0 failed" in cspec("test", project / "contracts").stdout


@pytest.mark.parametrize(("flags", "folder"), [([], "ncdex"), (["--exchange", "mcx"], "mcx")])
def test_its_calendar_is_the_catalogues(tmp_path, flags, folder):
    cspec("init", tmp_path, *flags)
    name = f"{folder}/exchange.cspec"
    assert f"contracts/{folder}/TICKER" in (tmp_path / "README.md").read_text("utf-8")
    assert read_files(tmp_path / "contracts")[name] == (CONTRACTS / name).read_bytes(), (
        "run `make docs`"
    )


def test_an_unknown_exchange_is_refused(tmp_path):
    result = cspec("init", tmp_path, "--exchange", "CBOT")
    assert (result.exit_code, read_files(tmp_path)) == (2, {})


def test_nothing_is_overwritten(tmp_path):
    write_files(tmp_path, {"README.md": "mine"})
    assert cspec("init", tmp_path).exit_code == 0
    (tmp_path / "contracts/ncdex/exchange.cspec").unlink()
    before = read_files(tmp_path)
    assert cspec("init", tmp_path).exit_code == 1
    assert read_files(tmp_path) == before
    assert before["README.md"] == b"mine"
