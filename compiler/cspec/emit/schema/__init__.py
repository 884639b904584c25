"""Emits JSON Schemas, and each version's terms as JSON."""

from collections.abc import Iterable, Iterator, Mapping

from cspec.diagnostics.source import SourceFile
from cspec.emit.rendering import File, version_slugs
from cspec.emit.schema.assay import assay_schema
from cspec.emit.schema.coverage import coverage_of
from cspec.emit.schema.formula import formula_schema
from cspec.emit.schema.json_text import json_text
from cspec.emit.schema.margin import margin_schema, states_margins
from cspec.emit.schema.order import order_schema
from cspec.emit.schema.position import position_schema
from cspec.emit.schema.terms_document import TermsDocuments
from cspec.emit.schema.terms_schema import terms_schema
from cspec.model import keys
from cspec.model.product import Product
from cspec.model.sharing import shared

_CONTENTS = {"order": order_schema, "assay": assay_schema, "position": position_schema}


def exchange_schemas() -> Iterator[File]:
    """Yield the schemas that all the tickers of an exchange share."""
    yield "terms.schema.json", json_text(terms_schema())


def ticker_schemas(
    products: Iterable[Product], file_names: Mapping[SourceFile, str]
) -> Iterator[File]:
    """Yield a folder of schemas, with a `terms.json`, for each set of a ticker's terms."""
    documents = TermsDocuments(file_names)
    for product in products:
        for terms, slug in version_slugs(product).items():
            folder = f"{product.kind}-{slug}".replace("_", "-")
            coverage = coverage_of(terms, product)
            contents = {noun: shared(content, terms) for noun, content in _CONTENTS.items()}
            if states_margins(terms):
                contents["margin"] = shared(margin_schema, terms)
            for clause in terms.clauses.of_row(keys.FORMULA):
                contents[f"formula-{clause.name}"] = formula_schema(terms, clause)
            for name, content in contents.items():
                yield f"{folder}/{name}.schema.json", json_text(content.schema(terms, coverage))
            yield f"{folder}/terms.json", json_text(documents.of(terms, product))
