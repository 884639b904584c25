"""Generates a catalogue's packages and imports them from memory."""

import sys
from contextlib import suppress
from datetime import date
from importlib import import_module
from importlib.machinery import ModuleSpec
from itertools import count
from types import ModuleType

from cspec.emit.python import PackageFiles
from cspec.model.exchange import Exchange
from cspec.model.identifiers import module_name
from cspec.model.product import Catalogue, Product
from cspec.model.version import Version
from cspec.runtime.contract import Contract
from cspec.runtime.errors import NoSuchContract, NotInForce

_NUMBERS = count()


class _Importer:
    """Imports one exchange's package from its texts. A ticker's are made when it is first imported.

    Its runtime is `cspec.runtime` itself, so that its errors are the ones that the tools catch.
    """

    def __init__(self, package: str, catalogue: Catalogue, exchange: Exchange) -> None:
        self._package = package
        self._maker = PackageFiles(catalogue, exchange)
        self._files = dict(self._maker.front())
        self._tickers = {module_name(ticker): ticker for ticker in self._maker.tickers}

    def find_spec(self, name: str, path: object = None, target: object = None) -> ModuleSpec | None:
        package, *parts = name.split(".")
        if package != self._package:
            return None
        file = "/".join(parts) + ".py"
        if parts[:1] == ["_runtime"]:
            return ModuleSpec(name, self, origin=f"_runtime/{file}", is_package=True)  # type: ignore[arg-type]
        if file not in self._files and parts and parts[-1] in self._tickers:
            ticker, has_tables = self._tickers[parts[-1]], parts[0] == "_tables"
            self._files.update(self._maker.of_ticker(ticker, has_tables=has_tables))
        for each in file, "/".join([*parts, "__init__.py"]):
            if each in self._files:
                return ModuleSpec(name, self, origin=each, is_package=each != file)  # type: ignore[arg-type]
        return None

    def create_module(self, spec: ModuleSpec) -> None:
        return None

    def exec_module(self, module: ModuleType) -> None:
        assert module.__spec__ is not None and module.__spec__.origin is not None
        file = module.__spec__.origin
        if file.startswith("_runtime/"):
            own = module.__name__.replace(f"{self._package}._", "cspec.")
            sys.modules[module.__name__] = import_module(own)
        else:
            exec(compile(self._files[file], f"<generated {file}>", "exec"), vars(module))


class LoadedRules:
    """Looks up contracts in generated code, and knows the terms that each was made from."""

    def __init__(self, catalogue: Catalogue) -> None:
        self.catalogue = catalogue
        self._packages: dict[Exchange, ModuleType] = {}
        self._products: dict[type[Contract], Product] = {}

    @property
    def term_sets(self) -> list[Version]:
        return [terms for each in self.catalogue.products for terms in each.timeline.term_sets]

    def package(self, exchange: Exchange) -> ModuleType:
        """Return the generated package of an exchange."""
        if exchange not in self._packages:
            name = f"_cspec_generated_{next(_NUMBERS)}"
            # First, or Python would find the runtime's files and load them a second time.
            sys.meta_path.insert(0, _Importer(name, self.catalogue, exchange))
            self._packages[exchange] = import_module(name)
        return self._packages[exchange]

    def contract(self, ticker: str, kind: str, month: str, on: date | None = None) -> Contract:
        products = self.catalogue.named(ticker)
        product = next((product for product in products if product.kind == kind), None)
        if product is None:
            raise NoSuchContract(f"there are no {kind} on {products[0].ticker}")
        contract: Contract = getattr(self.package(product.exchange), kind)(
            product.ticker, month, on
        )
        self._products[type(contract)] = product
        return contract

    def version_of(self, contract: Contract) -> Version:
        """Return the terms that a contract was generated from."""
        product = self._products[type(contract)]
        month, timeline = contract.month, product.timeline
        if contract._on is None:
            return timeline.stretches(month, product.with_presumed_calendar.period_of(month))[
                -1
            ].terms
        terms = timeline.terms_on(month, contract._on)
        assert terms is not None
        return terms

    def on_day(self, contract: Contract, day: date) -> Contract:
        """Return the contract under a day's overlays. A day of another annexure changes nothing."""
        if not self._products[type(contract)].has_overlays:
            return contract
        with suppress(NotInForce):
            other = self.contract(self._name_of(contract), contract.kind, contract.month, day)
            if self.version_of(other).plain is self.version_of(contract).plain:
                return other
        return contract

    def varies_by_day(self, contract: Contract) -> bool:
        product = self._products[type(contract)]
        life = product.timeline.life(contract.month) if product.has_overlays else []
        return len({each.terms for each in life}) > len({each.terms.plain for each in life})

    def changes_terms(self, contract: Contract) -> bool:
        return len(self._products[type(contract)].life(contract.month)) > 1

    def _name_of(self, contract: Contract) -> str:
        return f"{self._products[type(contract)].exchange.code}:{contract.ticker}"
