"""RMSEED's quality rule for the ZEN engine, as one expression, and any rule as a decision graph."""

import json
from collections.abc import Callable, Mapping
from itertools import pairwise
from typing import Any

import zen

Judge = Callable[[dict[str, Any]], Any]

_FIELDS = {
    "ok": "moisture <= 6.5 and oil_content >= 38 and ffa <= 1 and foreign_matter <= 1.5"
    " and damaged <= 0.75 and insect_damaged <= 0.75",
    "price": "oil_content - 42 - (foreign_matter > 0.5 ? foreign_matter - 0.5 : 0)",
    "weight": "moisture > 5 ? moisture - 5 : 0",
}


def expression() -> Judge:
    fields = ", ".join(f"{name}: {formula}" for name, formula in _FIELDS.items())
    judge: Judge = zen.compile_expression(f"{{{fields}}}").evaluate
    return judge


def graph(fields: Mapping[str, str] = _FIELDS) -> Judge:
    """The smallest graph that does the work: input, one expression node, output."""
    rows = [{"id": name, "key": name, "value": formula} for name, formula in fields.items()]
    nodes: list[dict[str, Any]] = [
        {"id": "in", "type": "inputNode"},
        {"id": "rule", "type": "expressionNode", "content": {"expressions": rows}},
        {"id": "out", "type": "outputNode"},
    ]
    content = {
        "nodes": [node | {"name": node["id"]} for node in nodes],
        "edges": [
            {"id": one["id"], "sourceId": one["id"], "targetId": other["id"]}
            for one, other in pairwise(nodes)
        ],
    }
    decision = zen.ZenEngine().create_decision(json.dumps(content))
    return lambda lot: decision.evaluate(lot)["result"]
