"""Emits a Python package for each exchange."""

import hashlib
import pkgutil
import zlib
from collections.abc import Iterable, Iterator, Sequence
from itertools import chain

from cspec import runtime
from cspec.emit.python.formula_types import formula_names, formula_types
from cspec.emit.python.layout import Code, Printer, call, row
from cspec.emit.python.literals import calendar_constant, from_runtime, literal, weekday
from cspec.emit.python.modules import JINJA, module_text
from cspec.emit.python.tables import tables_module
from cspec.emit.python.ticker import TickerModule
from cspec.emit.rendering import MARK, File, file_names, packaged_text
from cspec.model.coverage import is_second_hand
from cspec.model.date_rules import calendars_in
from cspec.model.exchange import Exchange, provisional_years
from cspec.model.expressions import Expression, LogicExpression, names_in
from cspec.model.identifiers import module_name, package_name
from cspec.model.product import Catalogue, Product
from cspec.vocabulary.table import ROWS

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


class PackageFiles:
    """The files of one exchange's package. Their paths start inside the package."""

    def __init__(self, catalogue: Catalogue, exchange: Exchange) -> None:
        self._exchange = exchange
        self.tickers = catalogue.tickers(exchange)
        self._products = [product for products in self.tickers.values() for product in products]
        self._modules = {ticker: module_name(ticker) for ticker in self.tickers}
        self._file_names = file_names(self._products)

    def of_ticker(self, ticker: str, *, has_tables: bool = True) -> Iterator[File]:
        """Yield the modules that belong to one ticker."""
        return TickerModule(self.tickers[ticker], self._file_names).files(has_tables=has_tables)

    def front(self) -> Iterator[File]:
        """Yield the files that a ticker's modules need, other than the runtime."""
        front = JINJA.get_template("package.py.j2").render(
            exchange=self._exchange,
            modules=self._modules,
            module_names=sorted(self._modules.values()),
        )
        yield "__init__.py", front
        yield "_exchange.py", _exchange_module(self._exchange, self._products)
        yield "_clauses/__init__.py", f'# {MARK}\n"""Each ticker\'s clauses in words."""\n'
        yield "_tables/__init__.py", f'# {MARK}\n"""Each ticker\'s rules over columns."""\n'

    def common(self) -> Iterator[File]:
        """Yield all the files that the tickers share, the runtime among them."""
        yield from self.front()
        yield "py.typed", ""
        runtime_files = _runtime_files()
        if signatures := formula_types(self._products):
            runtime_files["_runtime/formula_types.py"] = signatures
        yield from runtime_files.items()
        # A ticker of that name keeps its module.
        path = "tables_.py" if "tables" in self._modules.values() else "tables.py"
        yield path, tables_module(self._products)


def project_name(catalogue: Catalogue) -> str:
    """Return the name by which pip knows a catalogue's packages, such as `ncdex-contracts`.

    It leaves out an exchange that is known only at second hand, so adding one renames nothing.
    """
    named = [
        exchange
        for exchange in catalogue.exchanges
        if not is_second_hand(chain.from_iterable(catalogue.tickers(exchange).values()))
    ]
    names = (package_name(each.code).strip("_") for each in named or catalogue.exchanges)
    return f"{'-'.join(names)}-contracts"


class ProjectFile:
    """The `pyproject.toml` of all the packages. Its default version ends in their code's digest."""

    def __init__(self, catalogue: Catalogue) -> None:
        self._catalogue = catalogue
        # The digest takes the files in order of path, which is not the order in which they are
        # made. They wait here compressed, at about a tenth of their size.
        self._code: dict[str, bytes] = {}

    def record(self, package: str, files: Iterable[File]) -> Iterator[File]:
        """Pass a package's files on, with its name before each path, and count them in."""
        for inner_path, text in files:
            path = f"{package}/{inner_path}"
            self._code[path] = zlib.compress(f"{path}\0{text}\0".encode(), level=1)
            yield path, text

    def text(self, version: str | None = None) -> str:
        """Write the file, after all the code has been recorded. `version` must follow PEP 440."""
        build = self._build_label()
        packages = [package_name(exchange.code) for exchange in self._catalogue.exchanges]
        folders = {path.rpartition("/")[0] for path in _runtime_files()}
        return JINJA.get_template("pyproject.toml.j2").render(
            name=project_name(self._catalogue),
            version=version or f"1.0.0+{build}",
            packages=packages,
            runtime_folders=sorted(folder.replace("/", ".") for folder in folders),
            build=build,
        )

    def _build_label(self) -> str:
        """Join the newest circular's date, so that later rules sort later, to the digest."""
        digest = hashlib.sha256()
        for path in sorted(self._code):
            digest.update(zlib.decompress(self._code[path]))
        products = self._catalogue.products
        origins = [each.origin for product in products for each in product.declared]
        origins += [each.origin for product in products for each in product.directives]
        newest = max((origin.dated for origin in origins if origin.dated), default=None)
        return f"{str(newest or 0).replace('-', '')}.h{digest.hexdigest()[:12]}"


def _runtime_files() -> dict[str, str]:
    """Copy the runtime's modules."""
    return {
        f"_runtime/{path}": f"# {MARK}\n{packaged_text('cspec.runtime', path)}"
        for path in _runtime_paths("")
    }


def _runtime_paths(folder: str) -> Iterator[str]:
    """List the modules in a folder of the runtime, and in every folder below it."""
    yield f"{folder}__init__.py"
    for module in pkgutil.iter_modules([f"{path}/{folder}" for path in runtime.__path__]):
        if module.ispkg:
            yield from _runtime_paths(f"{folder}{module.name}/")
        else:
            yield f"{folder}{module.name}.py"


def _aliases() -> dict[str, str]:
    """Map each name that `explain` takes to the key of its clause."""
    rows = [row for row in ROWS if "options" in row.scopes or "futures" in row.scopes]
    return (
        {row.name: row.key for row in rows if row.block in ("", "dates") and not row.key_form}
        | {row.attribute: row.key for row in rows if row.attribute}
        | _OTHER_ALIASES
    )


def _joined(joins: Expression) -> Code:
    """Write the code of a calendar that joins others with `and` or `or`."""
    if isinstance(joins, LogicExpression):
        both = literal([row(_joined(joins.left)), row(_joined(joins.right))])
        return call(from_runtime("calendars", "Joined"), literal(joins.operator), both)
    return calendar_constant(names_in(joins)[0])


def _exchange_module(exchange: Exchange, products: Sequence[Product]) -> str:
    """Write `_exchange.py`, with the calendars that the products count by."""
    term_sets = (terms for product in products for terms in product.timeline.term_sets)
    formulas = {name for terms in term_sets for name in formula_names(terms)}
    expressions = (each for product in products for each in product.expressions)
    used = {name for expression in expressions for name in calendars_in(expression)}
    calendars = exchange.calendars_behind(used).values()
    return module_text(
        f"The calendar and clock of {exchange.name}.",
        "exchange.py.j2",
        Printer(),
        exchange=exchange,
        week=lambda calendar: literal(tuple(map(weekday, calendar.week))),
        calendars={calendar_constant(each.name): each for each in calendars},
        joined=_joined,
        provisional_years=provisional_years,
        has_provisional_lists=any(
            provisional_years(c.holidays) for c in (exchange.as_calendar, *calendars)
        ),
        OpenDays=from_runtime("calendars", "OpenDays"),
        formulas=sorted(formulas),
        aliases=_aliases(),
        Exchange=from_runtime("exchange", "Exchange"),
    )
