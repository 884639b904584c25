"""Users' text stays text, in every position and every output."""

import ast
import csv
import io
import json
import re
from functools import lru_cache

import pytest
from hypothesis import example, given
from hypothesis import strategies as st
from icalendar import Calendar
from markdown_it import MarkdownIt

from support import cspec, imported, outputs, write_files

EXCHANGE = """exchange DEMO {
  name: @
  trading_week: Mon .. Fri
  holidays 2021 {
    source: @
    2021-04-14: @
  }
  bank_holidays {
    source: @
    2021-04-15: @
  }
}"""
SOURCE = """circular @ {
  exchange: DEMO
  subject: @
}
futures RICE @ { assuming @
  applies: Apr 2021 .. May 2021
  commodity @: @ printed @
  trading_system: @
  basis: @
  tick @: Rs 1/quintal assuming @
  quality { assuming @
    moisture @: basis 5%, max 6%, discount 1:1 printed @
  }
  centres {
    Home @: basis
    @: additional
  }
  varieties { plain @: @ }
  location_premiums Apr 2021 { @: -Rs 5/quintal }
  dates { expiry @: 20th day of contract_month assuming @ }
  moved_expiries { Apr 2021: 2021-04-19 because @ }
  outbound_tolerance { moisture @: ±1% }
  launches { Jan 2021 @: Apr 2021, May 2021 }
  notes { note @: @, see @ }
}
futures RICE "Later" amends @ @ {
  applies: May 2021
  remove tick because @
}
options RICE @ {
  applies: Apr 2021
  quality: same as futures assuming @
  dates { expiry: same as futures }
}"""
PIECES = [
    *('"', '"""', "'", "\\", "\\n", "\n", "\t", "\u2028", "\x85", "{{ 7*7 }}", "{% raw %}", "{0}"),
    *(
        "|",
        "<script>",
        "<!--",
        "&amp;",
        "`",
        "```",
        "*",
        "_",
        "[a](b)",
        "# ",
        "%s",
        "=1",
        ":",
        "é",
        " ",
    ),
]
# Only a title of letters, digits and entities may stand there.
FRONT_MATTER = re.compile(r'\A---\ncomment: ".*"\ntitle: "([A-Za-z0-9 :,]|&#[0-9]+;)*"\n---\n')
MARKDOWN = MarkdownIt("commonmark").enable(["table", "strikethrough"])


def sources(text):
    quoted = text.replace("\\", "\\\\").replace('"', '\\"').replace("\n", "\\n")
    return (template.replace("@", f'"{quoted}"') for template in (EXCHANGE, SOURCE))


def compiled(text):
    exchange, source = sources(text)
    return outputs(source, exchange=exchange)


@lru_cache(maxsize=256)  # Most files are the runtime's, and the same every time.
def structure(path, text):
    """All that is not text."""
    if path.endswith(".py"):
        return [type(node) for node in ast.walk(ast.parse(text))]
    if path.endswith(".md"):
        tokens = (
            each for token in MARKDOWN.parse(text) for each in (token, *(token.children or ()))
        )
        return [t.type for t in tokens if t.type != "text" and t.content != "<br>"]
    return type(json.loads(text)) if path.endswith(".json") else re.sub(r"\.h\w{12}", "", text)


def structures(files):
    return [structure(path, text) for path, text in files.items()]


HARMLESS = structures(compiled("A Z"))


@pytest.mark.slow
@example(PIECES)
@given(st.lists(st.sampled_from(PIECES), min_size=1, max_size=6))
def test_compiled_outputs(pieces):
    text = f"A{''.join(pieces)}Z"
    files = compiled(text)
    pages = {path: FRONT_MATTER.sub("", files[path]) for path in files if path.endswith(".md")}
    assert structures(files | pages) == HARMLESS

    april = imported(files).futures("RICE", "2021-04")
    assert (april.commodity, april.version.annexure, april.centres[1]) == (text,) * 3
    assert april.explain("tick").assumptions == (text,)
    assert april.assess({"moisture": 7}).violations[0].message.startswith(f"{text}: 7%")
    terms = next(data for path, data in files.items() if path.endswith("/terms.json"))
    assert json.dumps(text) in json.dumps(json.loads(terms))
    page = MARKDOWN.renderInline(re.search(r"(?m)^# (.*)", files["markdown/demo/rice.md"])[1])
    assert page.count("&lt;") == text.count("<")


@pytest.fixture
def specs(tmp_path):
    exchange, source = sources(f"={''.join(PIECES)}\n::error::Z")
    return write_files(tmp_path, {"exchange.cspec": exchange, "rice.cspec": source})


def test_desk_outputs(specs):
    def desk(*arguments, stdin=None):
        return cspec(*arguments, "--specs", specs, stdin=stdin).stdout

    lots = "ticker,month,moisture\nRICE,2021-04,7\n"
    [row] = csv.DictReader(io.StringIO(desk("run", "assess", "-", "--format", "csv", stdin=lots)))
    assert (row["version"][:2], row["messages"][:2]) == ("'=", "'=")
    assert (
        json.loads(desk("show", "RICE", "2021-04", "--format", "json"))["version"]["circular"][0]
        == "="
    )
    assert len(Calendar.from_ical(desk("calendar", "--format", "ics")).walk("VEVENT")) == 3
    assert "html_inline" not in structure(".md", desk("diff", "RICE", "--format", "markdown"))


def test_a_finding_is_one_annotation(specs):
    write_files(specs, {"more.cspec": 'todo: "a\\n::error::b %0A"'})
    [line] = cspec("check", specs, "--format", "github").stdout.splitlines()
    assert "b %250A" in line
