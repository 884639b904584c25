"""Emits JSON Schemas, and each version's terms as JSON."""

from cspec.emit.rendering import Files, file_names, version_slugs
from cspec.emit.schema.assay import assay_schema
from cspec.emit.schema.formula import formula_schema
from cspec.emit.schema.json_text import json_text
from cspec.emit.schema.order import order_schema
from cspec.emit.schema.position import position_schema
from cspec.emit.schema.scope import scope_of
from cspec.emit.schema.terms_document import TermsDocuments
from cspec.emit.schema.terms_schema import terms_schema
from cspec.model import keys
from cspec.model.identifiers import module_name, package_name
from cspec.model.product import Catalogue
from cspec.model.sharing import shared

_CONTENTS = {"order": order_schema, "assay": assay_schema, "position": position_schema}


def emit_schemas(catalogue: Catalogue) -> Files:
    documents = {}
    for exchange in catalogue.exchanges:
        package = package_name(exchange.code)
        products = [product for product in catalogue.products if product.exchange is exchange]
        terms = TermsDocuments(file_names(products))
        documents[f"{package}/terms.schema.json"] = terms_schema()
        for product in products:
            for version, slug in version_slugs(product).items():
                name = f"{product.kind}-{slug}".replace("_", "-")
                folder = f"{package}/{module_name(product.ticker)}/{name}"
                scope = scope_of(version, product)
                for noun, content in _CONTENTS.items():
                    path = f"{folder}/{noun}.schema.json"
                    documents[path] = shared(content, version).schema(version, scope)
                documents[f"{folder}/terms.json"] = terms.of(version, product)
                for clause in version.clauses.of_row(keys.FORMULA):
                    path = f"{folder}/formula-{clause.name}.schema.json"
                    documents[path] = formula_schema(version, clause).schema(version, scope)
    return {path: json_text(document) for path, document in documents.items()}
