from support import CONTRACTS, cspec, read_files, write_files


def test_a_new_project_compiles_and_passes_its_example(tmp_path):
    project = tmp_path / "new/project"
    assert cspec("init", project).exit_code == 0
    for command in ["check", "--strict"], ["fmt", "--check"], ["compile", "-o", project / "out"]:
        assert cspec(*command, project / "contracts").exit_code == 0
    assert "1 passed, 0 failed" in cspec("test", project / "contracts").stdout


def test_its_calendar_is_the_catalogues(tmp_path):
    cspec("init", tmp_path)
    name = "ncdex/exchange.cspec"
    assert read_files(tmp_path / "contracts")[name] == (CONTRACTS / name).read_bytes(), (
        "run `make docs`"
    )


def test_nothing_is_overwritten(tmp_path):
    write_files(tmp_path, {"README.md": "mine"})
    assert cspec("init", tmp_path).exit_code == 0
    (tmp_path / "contracts/ncdex/exchange.cspec").unlink()
    before = read_files(tmp_path)
    assert cspec("init", tmp_path).exit_code == 1
    assert read_files(tmp_path) == before
    assert before["README.md"] == b"mine"
