"""The frozen sources that state margins, quality expressions, listings, nights and books."""

from functools import cache

from support import ROOT, imported, outputs

FROZEN = ROOT / "tests/compatibility/third_release"
PACKAGES = {
    "margins": "farm",
    "quality": "farm",
    "listings": "metals",
    "nights": "east",
    "books": "metals",
}


@cache
def frozen_outputs(case):
    texts = {path.stem: path.read_text("utf-8") for path in sorted(FROZEN.glob(f"{case}/*.cspec"))}
    exchange = texts.pop("exchange")
    return outputs(*texts.values(), exchange=exchange)


@cache
def frozen_package(case):
    return imported(frozen_outputs(case), PACKAGES[case])
