"""Writes the OpenAPI 3.1 document of the JSON API."""

from collections.abc import Mapping

from cspec.runtime.names import unused_name
from cspec.runtime.questions import trade
from cspec.tools.desk.jobs import Job
from cspec.tools.web.bodies import MOST_BYTES, MOST_ROWS
from cspec.tools.web.schemas import (
    DATE,
    FIXED,
    KIND,
    TEXT,
    Schema,
    answer_schema,
    list_of,
    reference,
    row_schema,
)

WARNINGS_HEADER = "Cspec-Warnings"
TRADE_PATH = "/v1/trade"
CONTRACTS_PATH = "/v1/contracts"
CONTRACT_PATH = "/v1/contracts/{exchange}/{ticker}/{month}"
TRADE_FORMULA_PATH = "/v1/formulas/trade"
"""Where a formula named `trade` is served, since `check_trade` has its usual address."""

_REFUSALS = {
    "400": "The body is not JSON in UTF-8, or the Host header does not name this server.",
    "404": "There is no such contract.",
    "413": f"The body is over {MOST_BYTES // 10**6} MB, or a list is over {MOST_ROWS:,} rows.",
    "422": "The request cannot be judged. `fields` names each field at fault, with the cause.",
}
_OF_A_BODY = ("400", "413", "422")
_WARNINGS = {"description": "A JSON list of warnings, if there are any.", "schema": TEXT}
_ONE_OR_MANY = (
    "One row gives one answer, and a list gives a list. A broken rule is a 200. "
    "One bad row is a 422; in a list it is that row's `error`."
)
_GROUPS = "It takes a list of rows, and gives an answer for each group of them."


def _json(schema: Schema) -> Schema:
    return {"content": {"application/json": {"schema": schema}}}


def _responses(answer: Schema, refusals: tuple[str, ...], *, warns: bool = False) -> Schema:
    headers = {"headers": {WARNINGS_HEADER: _WARNINGS}} if warns else {}
    return {"200": {"description": "The answer.", **headers, **_json(answer)}} | {
        status: {"description": _REFUSALS[status], **_json(reference("Refusal"))}
        for status in refusals
    }


def _job_operation(job: Job, title: str) -> Schema:
    row, answer = reference(f"{title}Row"), reference(f"{title}Answer")
    body, answers = list_of(row, maxItems=MOST_ROWS), list_of(answer)
    if not job.question.grouping:
        body, answers = {"oneOf": [row, body]}, {"oneOf": [answer, answers]}
    return {
        "operationId": f"run{title}",
        "tags": ["formulas" if job.formula else "jobs"],
        "summary": job.question.help,
        "description": _GROUPS if job.question.grouping else _ONE_OR_MANY,
        "requestBody": {"required": True, **_json(body)},
        "responses": _responses(answers, _OF_A_BODY, warns=True),
    }


def _parameter(name: str, place: str, schema: Schema, description: str) -> Schema:
    where = {"name": name, "in": place, "required": place == "path"}
    return where | {"schema": schema, "description": description}


def _fixed_paths() -> dict[str, Schema]:
    check_trade = {
        "operationId": "checkTrade",
        "tags": ["jobs"],
        "summary": trade.QUESTION.help,
        "description": "Give `quantity` or `lots`. A broken rule is a 200.",
        "requestBody": {"required": True, **_json(reference("Trade"))},
        "responses": _responses(reference("TradeVerdict"), _OF_A_BODY),
    }
    list_contracts = {
        "operationId": "listContracts",
        "tags": ["contracts"],
        "summary": "List the contracts that are open on a day.",
        "description": "A warning names each ticker whose contracts cannot all be told.",
        "parameters": [_parameter("on", "query", DATE, "The day. Without it, today.")],
        "responses": _responses(list_of(reference("ListedContract")), ("400", "422"), warns=True),
    }
    show_contract = {
        "operationId": "showContract",
        "tags": ["contracts"],
        "summary": "Give a contract's terms and dates.",
        "description": "Each term has its source, and any assumption behind it.",
        "parameters": [
            _parameter("exchange", "path", TEXT, "The exchange's code."),
            _parameter("ticker", "path", TEXT, "The ticker."),
            _parameter("month", "path", TEXT, "The contract month, such as `2027-02`."),
            _parameter("kind", "query", KIND, "Without it, futures."),
            _parameter("on", "query", DATE, "The day whose terms apply."),
        ],
        "responses": _responses(reference("Contract"), ("400", "404", "422")),
    }
    return {
        TRADE_PATH: {"post": check_trade},
        CONTRACTS_PATH: {"get": list_contracts},
        CONTRACT_PATH: {"get": show_contract},
    }


def openapi_document(jobs: Mapping[str, Job]) -> Schema:
    """Describe the API that serves these jobs, under these names."""
    paths, schemas, titles = _fixed_paths(), dict(FIXED), set[str]()
    for name, job in jobs.items():
        # The name of a schema may have only ASCII letters, digits and a few marks.
        letters = "".join(each for each in name.title() if each.isascii() and each.isalnum())
        title = unused_name(letters, titles)
        schemas |= {f"{title}Row": row_schema(job), f"{title}Answer": answer_schema(job)}
        path = TRADE_FORMULA_PATH if f"/v1/{name}" == TRADE_PATH else f"/v1/{name}"
        paths.setdefault(path, {})["post"] = _job_operation(job, title)
    about = "Checks against commodity contract specifications. Figures go out as decimal strings."
    return {
        "openapi": "3.1.0",
        "info": {"title": "cspec", "version": "1", "description": about},
        "paths": paths,
        "components": {"schemas": schemas},
    }
