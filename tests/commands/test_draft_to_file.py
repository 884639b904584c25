"""`cspec draft -o` writes a whole new file, or nothing."""

import pytest

from support import MILLET_CIRCULAR, cspec, read_files, write_files


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    files = {"millet.txt": MILLET_CIRCULAR, "empty.cspec": "", "letter.txt": "Dear member"}
    monkeypatch.chdir(write_files(tmp_path, files))


def test_the_file_holds_what_would_be_printed(tmp_path):
    result = cspec("draft", "millet.txt", "-o", "contracts/ncdex/millet.cspec")
    assert (result.exit_code, result.stdout) == (0, "")
    written = (tmp_path / "contracts/ncdex/millet.cspec").read_text("utf-8")
    assert written == cspec("draft", "millet.txt").stdout


@pytest.mark.parametrize("name", ["millet.txt", "empty.cspec"])
def test_nothing_is_overwritten(tmp_path, name):
    before = read_files(tmp_path)
    result = cspec("draft", "millet.txt", "-o", name)
    assert (result.exit_code, read_files(tmp_path)) == (1, before)
    assert f"{name} exists already" in result.stderr


def test_a_failure_leaves_no_file_and_no_folder(tmp_path):
    assert cspec("draft", "letter.txt", "-o", "new/a.cspec").exit_code == 1
    with pytest.raises(OSError, match="too long"):
        cspec("draft", "millet.txt", "-o", f"new/{'a' * 300}.cspec")
    assert not (tmp_path / "new").exists()


def test_a_name_that_check_would_skip_gets_a_warning():
    assert "ends in .cspec" in cspec("draft", "millet.txt", "-o", "millet.spec").stderr
