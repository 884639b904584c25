"""Emits a Python package for each exchange."""

import pkgutil

from cspec import runtime
from cspec.emit.python.imports import import_lines
from cspec.emit.python.literals import bracketed, strings
from cspec.emit.python.members import JINJA
from cspec.emit.python.ticker import TickerModule
from cspec.emit.rendering import MARK, Files, file_names, packaged_text
from cspec.model.exchange import Exchange
from cspec.model.identifiers import module_name, package_name
from cspec.model.product import Catalogue, Product
from cspec.vocabulary.names import WEEKDAYS
from cspec.vocabulary.table import ROWS

# Members of a contract that stand for a clause of another name.
_OTHER_ALIASES = {
    "basis_centre": "centres",
    "tender_days": "dates.tender_start",
    "location_premium": "location_premiums",
    "price_band": "price_limit",
    "position_limit": "position_limits",
    "near_month_limit": "position_limits.near_month",
    "final_settlement_price": "final_settlement",
    "initial_margin": "min_initial_margin",
    "variety": "varieties",
    "total": "outbound_tolerance.total",
}


def emit_python(catalogue: Catalogue) -> Files:
    packages = {package_name(exchange.code): exchange for exchange in catalogue.exchanges}
    project = JINJA.get_template("pyproject.toml.j2").render(
        name="-".join(package.strip("_") for package in packages), packages=list(packages)
    )
    files = {"pyproject.toml": project}
    for package, exchange in packages.items():
        contents = emit_package(exchange, catalogue.tickers(exchange))
        files |= {f"{package}/{path}": text for path, text in contents.items()}
    return files


def emit_package(exchange: Exchange, tickers: dict[str, list[Product]]) -> Files:
    modules = {ticker: module_name(ticker) for ticker in tickers}
    files = {
        "__init__.py": JINJA.get_template("package.py.j2").render(
            exchange=exchange, modules=modules, module_names=sorted(modules.values())
        ),
        "_exchange.py": _exchange_module(exchange),
        "_clauses/__init__.py": f'# {MARK}\n"""Each ticker\'s clauses in words."""\n',
        "py.typed": "",
    }
    for name in ["__init__", *(module.name for module in pkgutil.iter_modules(runtime.__path__))]:
        files[f"_runtime/{name}.py"] = f"# {MARK}\n{packaged_text('cspec.runtime', f'{name}.py')}"
    names = file_names(product for products in tickers.values() for product in products)
    for products in tickers.values():
        files |= TickerModule(products, names).files()
    return files


def _aliases() -> dict[str, str]:
    rows = [row for row in ROWS if "options" in row.scopes or "futures" in row.scopes]
    return (
        {row.name: row.key for row in rows if row.block in ("", "dates")}
        | {row.attribute: row.key for row in rows if row.attribute}
        | _OTHER_ALIASES
    )


def _exchange_module(exchange: Exchange) -> str:
    offsets = [
        f"(datetime({at.year}, {at.month}, {at.day}, {at.hour}, {at.minute}), {minutes})"
        for at, minutes in exchange.utc_offsets()
    ]
    aliases = [": ".join(strings(pair)) for pair in _aliases().items()]
    body = JINJA.get_template("exchange.py.j2").render(
        exchange=exchange,
        week=bracketed("week=(", [WEEKDAYS[day].upper() for day in exchange.week], ")"),
        offsets=bracketed("utc_offsets=[", offsets, "]"),
        aliases=bracketed("CLAUSE_ALIASES = {", aliases, "}", depth=0),
    )
    return JINJA.get_template("module.py.j2").render(
        summary=f"The calendar and clock of {exchange.name}.",
        imports=import_lines(body, without="_exchange"),
        body=body,
    )
