"""The routes of the JSON API."""

import json
import textwrap
from collections.abc import Callable
from functools import partial
from http import HTTPStatus

from anyio import CapacityLimiter, to_thread
from starlette.requests import Request
from starlette.responses import Response
from starlette.routing import Route

from cspec.model.keys import COMMODITY
from cspec.tools.desk.readers.json_lines import json_text
from cspec.tools.desk.term_sheet import contract_document, dates_document
from cspec.tools.web import contracts, openapi
from cspec.tools.web.bodies import parse, read_body
from cspec.tools.web.refusals import json_response
from cspec.tools.web.rows import Answers, JobService
from cspec.tools.web.service import Service
from cspec.tools.web.trades import judge_trade

# A body up to this size is answered sooner than another thread could take it over.
_MOST_BYTES_INLINE = 2000
_MOST_WARNINGS = 10
_LONGEST_WARNING = 300


def _response(answers: Answers) -> Response:
    response = json_response(answers.text)
    if answers.warnings:
        shown = [textwrap.shorten(each, _LONGEST_WARNING) for each in answers.warnings]
        if rest := shown[_MOST_WARNINGS:]:
            shown[_MOST_WARNINGS:] = [f"and {len(rest):,} more"]
        response.headers[openapi.WARNINGS_HEADER] = json.dumps(shown).replace("\x7f", "\\u007f")
    return response


class Api:
    """Answers the requests under `/v1`."""

    def __init__(self, service: Service) -> None:
        self._service = service
        # Python runs one thread at a time, so more lists at once would only slow the single rows.
        self._long_bodies = CapacityLimiter(1)

    def routes(self) -> list[Route]:
        return [
            Route(openapi.TRADE_PATH, self._trade, methods=["POST"]),
            Route("/v1/{job}", self._job, methods=["POST"]),
            Route(openapi.TRADE_FORMULA_PATH, self._job, methods=["POST"]),
            Route(openapi.CONTRACTS_PATH, self._contracts, methods=["GET"]),
            Route(openapi.CONTRACT_PATH, self._contract, methods=["GET"]),
            Route("/openapi.json", self._document, methods=["GET"]),
        ]

    def _document(self, request: Request) -> Response:
        jobs = {name: each.job for name, each in self._service.jobs.items()}
        return json_response(json.dumps(openapi.openapi_document(jobs)))

    async def _trade(self, request: Request) -> Response:
        return await self._post(request, None)

    async def _job(self, request: Request) -> Response:
        name = request.path_params.get("job", "trade")
        return await self._post(request, self._service.job_named(name))

    async def _post(self, request: Request, job: JobService | None) -> Response:
        body = await read_body(request)
        answer: Callable[[], Response] = partial(self._answer, job, body)
        if len(body) <= _MOST_BYTES_INLINE:
            return answer()
        is_long = len(body) > 50 * _MOST_BYTES_INLINE
        return await to_thread.run_sync(answer, limiter=self._long_bodies if is_long else None)

    def _answer(self, job: JobService | None, body: bytes) -> Response:
        if job is None:
            return json_response(json_text(judge_trade(self._service.rules, parse(body))))
        return _response(job.answer(parse(body)))

    def _contracts(self, request: Request) -> Response:
        rules = self._service.rules
        found = contracts.listing(rules, contracts.read_day(request.query_params.get("on")))
        listed = [
            {
                "exchange": dates.product.exchange.code,
                "ticker": contract.ticker,
                "month": contract.month,
                "kind": contract.kind,
                "commodity": rules.version_of(contract).clauses.value(COMMODITY),
                "dates": dates_document(dates),
                "provisional": dates.provisional,
            }
            for contract, dates in found.contracts
        ]
        warnings = [
            f"{each.exchange.code} {each.ticker} {each.kind} may have more contracts: {cause}"
            for each, cause in found.unknown.items()
        ]
        return _response(Answers(json_text(listed), warnings))

    def _contract(self, request: Request) -> Response:
        rules, query = self._service.rules, request.query_params
        on = contracts.read_day(query.get("on"))
        found = contracts.find(rules, **request.path_params, kind=query.get("kind"), on=on)
        document = contract_document(*found, rules.version_of(found.contract))
        return json_response(json.dumps(document), HTTPStatus.OK)
