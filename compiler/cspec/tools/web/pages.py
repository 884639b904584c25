"""The routes of the pages: the list of contracts, one contract, and the answer to a form."""

import re
from collections.abc import Mapping, Sequence
from contextlib import suppress
from datetime import date
from functools import cache
from http import HTTPStatus
from importlib.resources import files
from urllib.parse import quote, urlencode

from jinja2 import Environment, PackageLoader, StrictUndefined
from starlette.requests import Request
from starlette.responses import HTMLResponse, Response
from starlette.routing import Route

from cspec.diagnostics.finding import quoted
from cspec.model.coverage import notices
from cspec.model.overlay_wording import overlay_text
from cspec.model.phrases import date_text, month_text, sentence, short_month_text
from cspec.model.product import UnknownTicker
from cspec.model.provenance import like_text, provisional_notes
from cspec.tools.desk.key_dates import KeyDates
from cspec.tools.desk.term_sheet import term_groups, underlying_month
from cspec.tools.web import contracts
from cspec.tools.web.contracts import Listed
from cspec.tools.web.forms import Form, form_for, terms_vary
from cspec.tools.web.refusals import Refusal, bad_field
from cspec.tools.web.service import Service
from cspec.tools.web.working import work_out

_CONTRACT = "/contracts/{exchange}/{ticker}/{month}"


def _path(dates: KeyDates, *more: str) -> str:
    parts = "contracts", dates.product.exchange.code, dates.product.ticker, dates.month, *more
    return "".join(f"/{quote(part, safe='')}" for part in parts)


def _address(dates: KeyDates, on: object = None) -> str:
    """Return the address of a contract's page."""
    kind = dates.product.kind
    query = {"kind": kind if kind != "futures" else None, "on": on}
    text = urlencode({key: value for key, value in query.items() if value})
    return f"{_path(dates)}?{text}" if text else _path(dates)


def _suits_date_box(text: str) -> bool:
    """Say whether a browser's box for dates can show a text. It would drop any other."""
    with suppress(ValueError):
        return not text or date.fromisoformat(text).isoformat() == text
    return False


def _short_day(day: date) -> str:
    return f"{day.day} {short_month_text(day.isoformat()[:7])}"


def _with_quotes(message: str) -> str:
    """Turn the backticks of a message for the terminal into quotation marks."""
    return re.sub(r"`([^`]*)`", r"“\1”", message)


def _sentence(text: str) -> str:
    text = _with_quotes(text)
    return sentence(text) if re.search(r"[.?!]$", text) else f"{sentence(text)}."


@cache
def _templates() -> Environment:
    templates = Environment(
        loader=PackageLoader(__package__),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
        auto_reload=False,
    )
    templates.filters.update(day=date_text, month=month_text, sentence=_sentence)
    templates.filters.update(
        short_day=_short_day, short_month=short_month_text, quotes=_with_quotes
    )
    templates.filters.update(address=_address, path=_path, events=contracts.events)
    templates.tests.update(suits_date_box=_suits_date_box)
    return templates


def _page(template: str, status: int = HTTPStatus.OK, /, **values: object) -> Response:
    return HTMLResponse(_templates().get_template(template).render(values), status)


def error_page(refusal: Refusal) -> Response:
    """Return the page that says why an address has nothing to show."""
    title = HTTPStatus(refusal.status).phrase.capitalize()
    return _page("error.html.j2", refusal.status, title=title, cause=str(refusal))


def _causes(refusal: Refusal, keys: Sequence[str]) -> tuple[dict[str, str], list[str]]:
    """Split a refusal into the cause at each of some keys, and the causes that are at none."""
    at_keys = {each.field: each.cause for each in refusal.faults if each.field in keys}
    others = [f"{quoted(f.field)}: {f.cause}" for f in refusal.faults if f.field not in keys]
    return at_keys, others if refusal.faults else [str(refusal)]


class Pages:
    """Answers the requests of browsers."""

    def __init__(self, service: Service) -> None:
        self._service, self._rules = service, service.rules
        self._style = files(__package__).joinpath("templates/style.css").read_bytes()

    def routes(self) -> list[Route]:
        return [
            Route("/", self._index),
            Route(_CONTRACT, self._contract),
            Route(_CONTRACT + "/{job}", self._answer),
            Route("/style.css", lambda _: Response(self._style, media_type="text/css")),
            # Browsers ask for an icon unbidden, and log an error if there is none.
            Route("/favicon.ico", lambda _: Response(status_code=HTTPStatus.NO_CONTENT)),
        ]

    def _index(self, request: Request) -> Response:
        catalogue = self._rules.catalogue
        entries = {key: request.query_params.get(key, "").strip() for key in ("on", "ticker")}
        on, products, faults = None, [], dict[str, str]()
        try:
            on = contracts.read_day(entries["on"])
            products = catalogue.named(entries["ticker"]) if entries["ticker"] else []
        except UnknownTicker as error:
            faults, _ = _causes(bad_field("ticker", error), list(entries))
        except Refusal as refusal:
            faults, _ = _causes(refusal, list(entries))
        if products:
            entries["ticker"] = contracts.full_name(products[0])
        shown = [] if faults else contracts.overviews(self._rules, products, on)
        return _page(
            "index.html.j2",
            HTTPStatus.UNPROCESSABLE_ENTITY if faults else HTTPStatus.OK,
            on=on,
            entries=entries,
            faults=faults,
            tickers=contracts.tickers(catalogue),
            chosen=products[0] if products else None,
            overviews=shown,
            provisional=provisional_notes(e.product for e in shown if e.has_provisional_dates),
        )

    def _find(self, request: Request, on: date | None) -> Listed:
        exchange, ticker, month = (request.path_params[k] for k in ("exchange", "ticker", "month"))
        kind = request.query_params.get("kind")
        return contracts.find(self._rules, exchange, ticker, month, kind, on)

    def _about(self, found: Listed) -> dict[str, object]:
        """Return what every page of a contract says of it."""
        contract, dates = found
        terms = self._rules.version_of(contract)
        return {
            "contract": contract,
            "dates": dates,
            "commodity": contracts.commodity_of(terms),
            "notices": notices([dates.product]),
        }

    def _contract(self, request: Request) -> Response:
        rules, on = self._rules, contracts.read_day(request.query_params.get("on"))
        contract, dates = found = self._find(request, on)
        terms = rules.version_of(contract)
        forms = (form_for(each.job, contract, rules) for each in self._service.jobs.values())
        return _page(
            "contract.html.j2",
            **self._about(found),
            on=on,
            entries={"on": str(on or "")},
            terms_vary=terms_vary(contract, rules),
            like=like_text(terms),
            underlying=underlying_month(contract),
            overlays=[(overlay_text(each, terms), each) for each in terms.all_overlays],
            provisional=provisional_notes([dates.product]) if dates.provisional else [],
            forms=list(filter(None, forms)),
            groups=term_groups(contract, terms),
        )

    def _form(self, request: Request) -> tuple[Listed, Form, date | None]:
        """Find the form that an address fills in, and the day whose terms it is made from."""
        job = self._service.job_named(request.path_params["job"]).job
        try:
            on = contracts.read_day(request.query_params.get("on"))
            found = self._find(request, on)
        except Refusal:
            # A wrong day is marked in the form, like any other entry.
            on, found = None, self._find(request, None)
        if form := form_for(job, found.contract, self._rules):
            return found, form, on
        cause = f"{found.contract} has no form for {quoted(job.question.name)}"
        raise Refusal(HTTPStatus.NOT_FOUND, cause)

    def _answer(self, request: Request) -> Response:
        found, form, on = self._form(request)
        entries = {key: text for key, text in request.query_params.items() if text.strip()}
        keys = [control.key for control in form.controls]
        values = self._about(found) | {"form": form, "entries": entries, "on": on}
        try:
            worked = work_out(self._service.job_named(form.job), _record(found, form, entries))
        except Refusal as refusal:
            faults, others = _causes(refusal, keys)
            return _page("mistakes.html.j2", refusal.status, **values, faults=faults, others=others)
        unused = [key for key in entries if key not in (*keys, "kind", "on")]
        warnings = [f"the entry {quoted(key)} is not of this form, and is unused" for key in unused]
        return _page(
            "answer.html.j2", **values, worked=worked, warnings=[*warnings, *worked.warnings]
        )


def _record(found: Listed, form: Form, entries: Mapping[str, str]) -> dict[str, str]:
    """Make the job's row. A needed entry is in it even if empty, so that its fault has its key."""
    product = found.dates.product
    record = {
        "ticker": contracts.full_name(product),
        "month": found.contract.month,
        "kind": product.kind,
    }
    keys = ["on", *(control.key for control in form.controls)]
    needed = {control.key: "" for control in form.controls if control.is_required}
    return record | needed | {key: entries[key] for key in keys if key in entries}
