import pytest

from support import EXCHANGE, contract, read_files, run_cspec, write_files

pytestmark = pytest.mark.slow


@pytest.fixture
def compiled(tmp_path):
    specs = write_files(tmp_path / "specs", {"exchange.cspec": EXCHANGE, "a.cspec": contract()})

    def run(name):
        environment = {"XDG_CACHE_HOME": str(tmp_path)}
        assert run_cspec("compile", specs, "-o", tmp_path / name, env=environment).stderr == ""
        return read_files(tmp_path / name)

    return run


def test_a_cache_changes_nothing_even_when_damaged(compiled, tmp_path):
    cold = compiled("cold")
    assert compiled("warm") == cold
    assert read_files(tmp_path / "cspec")
    for file in (tmp_path / "cspec").iterdir():
        file.write_bytes(file.read_bytes()[:100])
    assert compiled("damaged") == cold


def test_a_folder_that_others_can_write_to_is_not_used(compiled, tmp_path):
    (tmp_path / "cspec").mkdir()
    (tmp_path / "cspec").chmod(0o777)
    assert compiled("out")
    assert read_files(tmp_path / "cspec") == {}
