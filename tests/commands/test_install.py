"""Installs as a user would. Dependencies come from this environment, so no network is needed."""

import shutil
import sys
from pathlib import Path

import click
import pytest

from support import CONTRACTS, EXCHANGE, FIRST_HAND, ROOT, contract, cspec, run, write_files

pytestmark = pytest.mark.clients

PIP = [sys.executable, "-m", "pip", "install", "--quiet", "--no-deps", "--no-build-isolation"]


def succeed(*command, **options):
    result = run(*command, **options)
    assert result.returncode == 0, result.stdout + result.stderr
    return result.stdout


def isolated(site, *arguments):
    """`-S` keeps the editable install of this checkout out of sight."""
    libraries = Path(click.__file__).parent.parent
    path = {"PYTHONPATH": f"{site}:{libraries}"}
    return succeed(sys.executable, "-S", *arguments, env=path, cwd=site.parent)


@pytest.fixture
def project(tmp_path):
    ignored = shutil.ignore_patterns("__pycache__", "*.egg-info")
    for folder in ("compiler", "grammar"):
        shutil.copytree(ROOT / folder, tmp_path / "project" / folder, ignore=ignored)
    for file in ("pyproject.toml", "README.md"):
        shutil.copy(ROOT / file, tmp_path / "project")
    return tmp_path / "project"


def as_wheel(project):
    succeed(sys.executable, "-m", "build", "--no-isolation", project)
    return next(project.glob("dist/*.whl"))


def as_git_url(project):
    git = ["git", "-C", project, "-c", "user.name=Test", "-c", "user.email=test@example.invalid"]
    for arguments in (["init"], ["add", "."], ["commit", "-m", "Snapshot"]):
        succeed(*git, *arguments)
    return f"git+{project.as_uri()}"


@pytest.mark.parametrize("publish", [as_wheel, as_git_url])
def test_installed_cspec_compiles_a_folder(project, publish, tmp_path):
    site = tmp_path / "site"
    succeed(*PIP, "--target", site, publish(project))
    shutil.rmtree(project)
    isolated(site, site / "bin/cspec", "compile", CONTRACTS, "-o", "out")
    path = "python/ncdex/chana.py"
    assert (tmp_path / "out" / path).read_bytes() == (ROOT / "generated" / path).read_bytes()


def test_the_generated_package_installs(tmp_path):
    site = tmp_path / "site"
    succeed(*PIP, "--target", site, shutil.copytree(ROOT / "generated/python", tmp_path / "python"))
    question = "import ncdex; print(ncdex.chana.futures('2021-04').expiry_date)"
    assert isolated(site, "-c", question) == "2021-04-20\n"
    assert (site / "ncdex/py.typed").exists()
    question = "import mcx; print(mcx.gold.futures('2027-02').expiry_date)"
    assert isolated(site, "-c", question) == "2027-02-05\n"
    assert len(list(site.glob("ncdex_contracts-*.dist-info"))) == 1


def test_a_second_install_follows_the_content(tmp_path):
    def install(*names):
        sources = [FIRST_HAND / f"ncdex/{name}.cspec" for name in ("exchange", *names)]
        assert cspec("compile", *sources, "-o", tmp_path / "out").exit_code == 0
        site = tmp_path / "-".join(names)
        succeed(*PIP, "--target", site, tmp_path / "out/python")
        return next(site.glob("*.dist-info")).name, sorted(site.rglob("rmseed.py"))

    (old, with_rmseed), (new, without) = install("rmseed", "barleyjpr"), install("chana")
    assert (len(with_rmseed), without) == (3, [])
    assert old.startswith("ncdex_contracts-1.0.0+20201023.h")
    assert new.startswith("ncdex_contracts-1.0.0+20201030.h")


def built(folder, exchange, *flags):
    """Compiles RICE, and builds its sdist, and from that its wheel, into `folder/dist`."""
    sources = {"x.cspec": exchange, "rice.cspec": contract(applies="Jan 2021 onwards")}
    specs, out = write_files(folder / "specs", sources), folder / "out"
    assert cspec("compile", specs, "-o", out, *flags).exit_code == 0
    succeed(sys.executable, "-m", "build", "--no-isolation", "-o", folder / "dist", out / "python")
    return sorted((folder / "dist").iterdir())


def passed_by_twine(files):
    # The tests set COLUMNS to 0, and at that width twine prints nothing.
    command = sys.executable, "-m", "twine", "check", "--strict", *files
    return succeed(*command, env={"COLUMNS": "500"}).count("PASSED")


def test_an_upgrade_takes_a_new_years_holidays(tmp_path):
    succeed(sys.executable, "-m", "venv", "--without-pip", tmp_path / "venv")
    python = tmp_path / "venv/bin/python"

    def expiry_after_upgrading():
        pip = [sys.executable, "-m", "pip", "--python", python, "install", "-U", "--no-index"]
        succeed(*pip, "--find-links", tmp_path / "dist", "demo-contracts")
        return run(python, "-c", "import demo; print(demo.rice.futures('2022-01').expiry_date)")

    built(tmp_path, EXCHANGE, "--package-version", "2021.9")
    assert "CalendarNotCovered" in expiry_after_upgrading().stderr
    added = 'holidays 2022 { 2022-01-20: "A holiday" }\n  holidays 2020'
    files = built(tmp_path, EXCHANGE.replace("holidays 2020", added), "--package-version=2021.10")
    assert expiry_after_upgrading().stdout == "2022-01-19\n"
    assert passed_by_twine(files) == 4


def test_the_default_package_passes_twine(tmp_path):
    files = built(tmp_path, EXCHANGE.replace("{", '{\n  name: "A \\"b\\" <c>"', 1))
    assert [file.suffix for file in files] == [".whl", ".gz"]
    assert passed_by_twine(files) == 2
