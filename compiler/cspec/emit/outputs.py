"""The entry point of the back ends: all the files that a compile writes."""

from collections.abc import Callable, Iterable, Iterator

from cspec.emit.markdown import exchanges_page, index_page, ticker_files
from cspec.emit.python import PackageFiles, ProjectFile
from cspec.emit.rendering import File, file_names
from cspec.emit.schema import exchange_schemas, ticker_schemas
from cspec.model.identifiers import module_name, package_name
from cspec.model.product import Catalogue

PROJECT_FILE = "python/pyproject.toml"


def emit_all(
    catalogue: Catalogue,
    on_ticker: Callable[[str], object] = lambda ticker: None,
    package_version: str | None = None,
) -> Iterator[File]:
    """Yield the path and the text of each file, one ticker at a time.

    A ticker's code, schemas and page are made together, and nothing of them is kept, so a large
    catalogue needs little memory. `on_ticker` is told of each ticker as its turn starts.

    >>> from cspec.diagnostics.source import SourceFile
    >>> from cspec.semantics.analysis import analyse_sources
    >>> source = SourceFile("rice.cspec", '''
    ... exchange DEMO {
    ...   timezone: "Asia/Kolkata"
    ...   trading_week: Mon .. Fri
    ... }
    ... circular "DEMO/1" { exchange: DEMO }
    ... futures RICE "Annexure I" {
    ...   applies: Apr 2021 onwards
    ...   dates { expiry: 20th day of contract_month }
    ... }''')
    >>> analysis = analyse_sources([source])
    >>> [finding.message for finding in analysis.findings if finding.severity == "error"]
    []
    >>> files = dict(emit_all(analysis.catalogue))
    >>> [path for path in files if "rice." in path]  # doctest: +NORMALIZE_WHITESPACE
    ['python/demo/rice.py', 'python/demo/_clauses/rice.py', 'python/demo/_tables/rice.py',
     'markdown/demo/rice.md', 'markdown/demo/rice.futures.svg']
    """
    project = ProjectFile(catalogue)
    for exchange in catalogue.exchanges:
        name, tickers = package_name(exchange.code), catalogue.tickers(exchange)
        package = PackageFiles(catalogue, exchange)
        sources = file_names(product for products in tickers.values() for product in products)
        # These look at every ticker, so they come first, while the most memory is free.
        yield from _inside("python", project.record(name, package.common()))
        yield from _inside(f"schemas/{name}", exchange_schemas())
        yield f"markdown/{name}/index.md", index_page(exchange, tickers)
        for ticker, products in tickers.items():
            on_ticker(ticker)
            module = module_name(ticker)
            yield from _inside("python", project.record(name, package.of_ticker(ticker)))
            yield from _inside(f"schemas/{name}/{module}", ticker_schemas(products, sources))
            yield from _inside(f"markdown/{name}", ticker_files(products))
    yield PROJECT_FILE, project.text(package_version)
    yield "markdown/index.md", exchanges_page(catalogue.exchanges)


def _inside(folder: str, files: Iterable[File]) -> Iterator[File]:
    for path, text in files:
        yield f"{folder}/{path}", text
