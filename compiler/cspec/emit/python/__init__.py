"""Emits a Python package for each exchange."""

import hashlib
import pkgutil
from collections.abc import Collection, Iterable, Iterator

from cspec import runtime
from cspec.emit.python.formula_types import formula_types
from cspec.emit.python.layout import Code, Printer, call, row
from cspec.emit.python.literals import calendar_constant, from_runtime, literal, weekday
from cspec.emit.python.modules import JINJA, module_text
from cspec.emit.python.tables import tables_module
from cspec.emit.python.ticker import TickerModule
from cspec.emit.rendering import MARK, Files, file_names, packaged_text
from cspec.model import keys
from cspec.model.date_rules import calendars_in
from cspec.model.exchange import Exchange, NamedCalendar
from cspec.model.expressions import Expression, LogicExpression, names_in
from cspec.model.identifiers import module_name, package_name
from cspec.model.product import Catalogue
from cspec.vocabulary.table import ROWS

_TABLE_FOLDERS = ("columns/", "tables/")

# Members of a contract that stand for a clause of another name.
_OTHER_ALIASES = {
    "basis_centre": "centres",
    "tender_days": "dates.tender_start",
    "location_premium": "location_premiums",
    "variety_premium": "variety_premiums",
    "price_band": "price_limit",
    "position_limit": "position_limits",
    "hedge_limit": "position_limits",
    "near_month_limit": "position_limits.near_month",
    "final_settlement_price": "final_settlement",
    "initial_margin": "min_initial_margin",
    "variety": "varieties",
    "total": "outbound_tolerance.total",
}


def emit_python(catalogue: Catalogue) -> Files:
    packages = {package_name(exchange.code): exchange for exchange in catalogue.exchanges}
    files = {
        f"{package}/{path}": text
        for package, exchange in packages.items()
        for path, text in emit_package(catalogue, exchange).items()
    }
    project = JINJA.get_template("pyproject.toml.j2").render(
        name="-".join(package.strip("_") for package in packages),
        packages=list(packages),
        build=_build_label(catalogue, files),
    )
    return {"pyproject.toml": project, **files}


def _build_label(catalogue: Catalogue, files: Files) -> str:
    """The newest circular's date, so that later rules sort later, then a digest of the code."""
    digest = hashlib.sha256()
    for path, text in sorted(files.items()):
        digest.update(f"{path}\0{text}\0".encode())
    origins = [each.origin for product in catalogue.products for each in product.declared]
    origins += [each.origin for product in catalogue.products for each in product.directives]
    newest = max((origin.dated for origin in origins if origin.dated), default=None)
    return f"{str(newest or 0).replace('-', '')}.h{digest.hexdigest()[:12]}"


def emit_package(
    catalogue: Catalogue, exchange: Exchange, only: str | None = None, *, has_tables: bool = True
) -> Files:
    """`only` names the one ticker that is wanted."""
    tickers = catalogue.tickers(exchange)
    versions = (v for products in tickers.values() for p in products for v in p.timeline.term_sets)
    formulas = {c.name for version in versions for c in version.clauses.of_row(keys.FORMULA)}
    written = (e for products in tickers.values() for p in products for e in p.expressions)
    calendars = exchange.calendars_behind({name for e in written for name in calendars_in(e)})
    tickers = tickers if only is None else {only: tickers[only]}
    modules = {ticker: module_name(ticker) for ticker in tickers}
    files = {
        "__init__.py": JINJA.get_template("package.py.j2").render(
            exchange=exchange, modules=modules, module_names=sorted(modules.values())
        ),
        "_exchange.py": _exchange_module(exchange, formulas, calendars.values()),
        "_clauses/__init__.py": f'# {MARK}\n"""Each ticker\'s clauses in words."""\n',
        "py.typed": "",
    }
    files |= _runtime_files(has_tables=has_tables)
    every = [product for products in tickers.values() for product in products]
    if signatures := formula_types(every):
        files["_runtime/formula_types.py"] = signatures
    names = file_names(every)
    for products in tickers.values():
        module = TickerModule(products, names)
        files |= module.files() | (module.column_files() if has_tables else {})
    if has_tables:
        files["_tables/__init__.py"] = f'# {MARK}\n"""Each ticker\'s rules over columns."""\n'
        # A ticker of that name keeps its module.
        files[f"tables{'_' * ('tables' in modules.values())}.py"] = tables_module(every)
    return files


def _runtime_files(*, has_tables: bool) -> Files:
    """Copies the runtime, leaving out the folders that need Polars unless there are tables."""
    return {
        f"_runtime/{path}": f"# {MARK}\n{packaged_text('cspec.runtime', path)}"
        for path in _runtime_paths("")
        if has_tables or not path.startswith(_TABLE_FOLDERS)
    }


def _runtime_paths(folder: str) -> Iterator[str]:
    """Lists the modules in a folder of the runtime, and in every folder below it."""
    yield f"{folder}__init__.py"
    for module in pkgutil.iter_modules([f"{path}/{folder}" for path in runtime.__path__]):
        if module.ispkg:
            yield from _runtime_paths(f"{folder}{module.name}/")
        else:
            yield f"{folder}{module.name}.py"


def _aliases() -> dict[str, str]:
    rows = [row for row in ROWS if "options" in row.scopes or "futures" in row.scopes]
    return (
        {row.name: row.key for row in rows if row.block in ("", "dates") and not row.key_form}
        | {row.attribute: row.key for row in rows if row.attribute}
        | _OTHER_ALIASES
    )


def _joined(joins: Expression) -> Code:
    if isinstance(joins, LogicExpression):
        both = literal([row(_joined(joins.left)), row(_joined(joins.right))])
        return call(from_runtime("calendars", "Joined"), literal(joins.operator), both)
    return calendar_constant(names_in(joins)[0])


def _exchange_module(
    exchange: Exchange, formulas: Collection[str], calendars: Iterable[NamedCalendar]
) -> str:
    return module_text(
        f"The calendar and clock of {exchange.name}.",
        "exchange.py.j2",
        Printer(),
        exchange=exchange,
        week=lambda calendar: literal(tuple(map(weekday, calendar.week))),
        calendars={calendar_constant(each.name): each for each in calendars},
        joined=_joined,
        OpenDays=from_runtime("calendars", "OpenDays"),
        formulas=sorted(formulas),
        aliases=_aliases(),
        Exchange=from_runtime("exchange", "Exchange"),
    )
