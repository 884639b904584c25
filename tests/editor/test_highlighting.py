import json
import re

from support import ROOT

EXTENSION = ROOT / "editors/vscode"


def scopes(line):
    """As TextMate does it: the earliest match wins, and then the first pattern."""
    rules = json.loads((EXTENSION / "cspec.tmLanguage.json").read_text("utf-8"))["patterns"]
    patterns = (rule.get("match") or f"{rule['begin']}.*?(?:{rule['end']})" for rule in rules)
    scanner = "|".join(f"(?P<r{number}>{pattern})" for number, pattern in enumerate(patterns))
    return {
        m[0]: rules[int(m.lastgroup[1:])]["name"].split(".")[0] for m in re.finditer(scanner, line)
    }


def test_a_line_is_coloured():
    assert scopes('  tick "# size": ₹ 0.50 assuming "x" # why') == {
        "tick": "entity",
        '"# size"': "string",
        "₹": "support",
        "0.50": "constant",
        "assuming": "keyword",
        '"x"': "string",
        "# why": "comment",
    }


def test_the_manifest_names_files_that_exist():
    names = re.findall(r'"\./(.*)"', (EXTENSION / "package.json").read_text("utf-8"))
    assert [(EXTENSION / name).is_file() for name in names] == [True] * 3


def test_a_formula_is_coloured():
    assert scopes("  formula fee {")["formula"] == "storage"
    assert scopes("  formula: fee") == {"formula": "entity"}
    assert scopes("  late: yes or no") == {"late": "entity", "yes or no": "support"}
    words = ["×", "divided by", "rounded up to", "when", "not", ">=", "otherwise"]
    line = "a × b divided by c rounded up to d when not a >= b, lower_bound otherwise"
    assert scopes(line) == dict.fromkeys(words, "keyword")
