import re

import pytest
from hypothesis import given
from hypothesis import strategies as st

from cspec.diagnostics.source import SourceFile
from cspec.syntax.formatter import formatted
from cspec.syntax.parser import parse
from cspec.syntax.tokens import tokenize
from support import CONTRACTS, MILLET, NCDEX, cspec, outputs, write_files

UNTIDY = """

# head
circular   "A/1"{exchange:DEMO}   # beside
futures GUAR-10"First"
{

\tapplies :Jan 2021..Jun 2021 assuming"a # b"


      quality{ # why
 # above
 broken"Broken":max 6%,up to 2.50% par,
 above 2.50% discount 1%
 husk: basis 1%,  # first
   max 2%
 # last

 }
 max_order: 1,00,000MT }
# end"""
TIDY = """\
# head
circular "A/1" {
  exchange: DEMO
}  # beside

futures GUAR-10 "First" {
  applies: Jan 2021 .. Jun 2021
    assuming "a # b"

  quality {  # why
    # above
    broken "Broken": max 6%,
      up to 2.50% par,
      above 2.50% discount 1%
    husk: basis 1%,  # first
      max 2%
    # last
  }
  max_order: 1,00,000MT
}

# end
"""


def fmt(text):
    return formatted(SourceFile("", text))


def test_the_layout():
    assert fmt(UNTIDY) == TIDY


def test_the_layout_of_a_formula():
    untidy = 'futures A "B"{\nformula f"F"{given{a:one of b,c}\n'
    untidy += "x:-a*-b+average of(a ,\nb)-Rs -5/kg when a<=b-1 and d in Jan,Feb,2% otherwise}}"
    tidy = """\
futures A "B" {
  formula f "F" {
    given {
      a: one of b, c
    }
    x: -a * -b + average of (a, b) - Rs -5/kg when a <= b - 1 and d in Jan, Feb,
      2% otherwise
  }
}
"""
    assert fmt(untidy) == fmt(tidy) == tidy


def test_the_contracts_are_formatted():
    assert cspec("fmt", "--check", CONTRACTS).exit_code == 0


def test_check_writes_nothing_and_a_broken_file_is_untouched(tmp_path):
    write_files(tmp_path, {"a.cspec": UNTIDY, "b.cspec": UNTIDY + "\n{{"})
    assert cspec("fmt", "--check", tmp_path / "a.cspec").exit_code == 1
    assert (tmp_path / "a.cspec").read_text() == UNTIDY
    result = cspec("fmt", tmp_path)
    assert (result.exit_code, "b.cspec:" in result.stderr) == (1, True)
    assert [file.read_text() for file in sorted(tmp_path.iterdir())] == [TIDY, UNTIDY + "\n{{"]


@st.composite
def disarranged(draw):
    """The source with other spaces, blank lines and comments wherever they may stand."""
    random = draw(st.randoms(use_true_random=True))
    gaps = {
        "\n": ["\n", "\n\n\n", " # note\n", "\n\t# own line\n", "\n\n#\n\n"],
        ", ": [", ", " ,  ", ",\n", ", # item\n", ",\n# item\n\n"],
        " {": [" {", "{", "\n{", " # brace\n# more\n{"],
        " ": [" ", "  ", "\t", "\u00a0"],
    }
    source = MILLET.replace("6%\n", '6% assuming "a"\n because "b"\n', 1)
    pattern = r'"[^"]*"|\n|, | \{| '
    return re.sub(pattern, lambda m: random.choice(gaps.get(m[0], [m[0]])), source)


def spelt(text, kind):
    return [token.strip() for token in tokenize(SourceFile("", text)) if token.type == kind]


def rules(text):
    """Without line numbers, which do move."""
    files = outputs(text, exchange=NCDEX)
    pair = files["python/ncdex/millet.py"], files["markdown/ncdex/millet.md"]
    return [re.sub(r"cspec:\d+", "", each) for each in pair]


@pytest.mark.slow
@given(disarranged())
def test_formatting_keeps_the_meaning_the_comments_and_the_figures(source):
    result = fmt(source)
    assert parse(SourceFile("", result))[1] == []
    assert fmt(result) == result
    assert spelt(result, "NUMBER") == spelt(source, "NUMBER")
    assert sorted(spelt(result, "COMMENT")) == sorted(spelt(source, "COMMENT"))
    assert rules(result) == rules(source)
