"""Prints constraints for pip that pin each library at the lowest version in `pyproject.toml`."""

import tomllib
from pathlib import Path

if __name__ == "__main__":
    text = (Path(__file__).parent.parent / "pyproject.toml").read_text("utf-8")
    project = tomllib.loads(text)["project"]
    for requirements in (project["dependencies"], *project["optional-dependencies"].values()):
        for requirement in requirements:
            if not requirement.startswith(project["name"]):
                print(requirement.replace(">=", "=="))
