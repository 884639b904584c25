"""Reads the entries of a form and asks the question, or finds every entry that is at fault."""

import re
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import suppress
from functools import partial
from http import HTTPStatus
from typing import NamedTuple

from cspec.runtime.arguments import choice
from cspec.runtime.assays import is_found
from cspec.runtime.contract import Contract
from cspec.runtime.declaration import Answer, Given, Question, ValueKind
from cspec.runtime.errors import InvalidInput, SpecError
from cspec.tools.desk.binding import Arguments, BadRow, Binding, Bound, MissingColumns
from cspec.tools.desk.bounds import answer_within_bounds
from cspec.tools.desk.cells import Below, Conventions
from cspec.tools.desk.judging import warn_of_fractions
from cspec.tools.desk.naming import Unnamed
from cspec.tools.desk.readers.table import Fault, UnreadableTable
from cspec.tools.web.refusals import Refusal, bad_fields, without_flags
from cspec.tools.web.rows import JobService, table_of, warnings_of

# The readers' messages speak of rows and arguments, which a form does not have.
_REWORDED = {
    r" under --decimal point$": "; write decimals after a point, as in 1.5",
    r"; look the contract up with on=.*": "",
    r"a row with no `on` is judged": "with no day given, this is judged",
    r"the readings of row 1 ": "the readings ",
    r"^it is empty$": "it is needed, and was left out",
}


class Asked(NamedTuple):
    """A question that was answered for the entries of a form."""

    bound: Bound
    entered: Given
    given: Given
    """The entries as they were judged, with a figure for each reading such as `<0.5`."""
    answer: Answer
    warnings: Sequence[str]


def ask_form(service: JobService, record: Mapping[str, str]) -> Asked:
    """Answer a job for one record, or raise a `Refusal` that has all its faults."""
    question = service.job.question
    if question.ask is None:
        raise _refusal(f"`{question.name}` answers for several rows, so it has no form")
    binding, cells = _bind(service, record)
    try:
        bound = binding.bound(cells)
    except BadRow as error:
        faults = [*error.faults, *binding.naming.faults(cells)]
        raise _refusal(error, faults + _faults_on_any_day(question, binding, cells)) from None
    faults = list(_faults(question, bound, cells))
    try:
        entered = bound.arguments.read(cells)
        entered |= {name: bundle.read(cells) for name, bundle in bound.bundles.items()}
        given, answer = _answer(question.ask, bound, entered)
    except (BadRow, SpecError) as error:
        raise _refusal(error, [*faults, *_blamed(question, bound, error)]) from None
    return Asked(bound, entered, given, answer, [_for_a_form(w) for w in warnings_of(binding)])


def _bind(service: JobService, record: Mapping[str, str]) -> tuple[Binding, list[str]]:
    """Find the job's fields in a record. One that is needed and left out is taken as empty."""
    table = table_of([record])
    try:
        binding = Binding(service.job, table, service.rules, Conventions(decimal_mark="."))
    except MissingColumns as error:
        if empty := {each.field: "" for each in error.faults if each.field not in record}:
            return _bind(service, {**record, **empty})
        raise _refusal(error, error.faults) from None
    except UnreadableTable as error:
        raise _refusal(error) from None
    if service.job.assays:
        warn_of_fractions(binding, table.rows())
    return binding, list(record.values())


def _answer(
    ask: Callable[[Contract, Given], Answer], bound: Bound, entered: Given
) -> tuple[Given, Answer]:
    """Return the answer, after the inputs that gave it."""
    tried: list[tuple[Given, Answer]] = []

    def ask_and_keep(contract: Contract, given: Given) -> Answer:
        answer = ask(contract, given)
        tried.append((given, answer))
        return answer

    chosen = answer_within_bounds(ask_and_keep, bound, entered)
    return next((given, answer) for given, answer in tried if answer is chosen)


def _blamed(question: Question, bound: Bound, error: BadRow | SpecError) -> Sequence[Fault]:
    """Return the entries behind an error. One may be an input that the record does not have."""
    if isinstance(error, BadRow):
        return error.faults
    name = error.argument if isinstance(error, InvalidInput) else None
    left_out = [Fault(each.name, str(error)) for each in question.plain_inputs if each.name == name]
    return bound.blame(error).faults or left_out


def _faults_on_any_day(question: Question, binding: Binding, cells: list[str]) -> list[Fault]:
    """List the faults under the month's last terms, for a form whose day cannot be used."""
    given, month = binding.naming.readable(cells), binding.naming.columns.get("month")
    if month and given.get("ticker") and given.get("month"):
        with suppress(Unnamed, SpecError):
            named = binding.names.named(given, cells[month.place])
            contract = binding.rules.contract(named.ticker, named.kind, named.month, None)
            terms = binding.rules.version_of(contract)
            bound = Bound(contract, "", *binding.readers_under(terms), terms, named, None)
            return list(_faults(question, bound, cells))
    return binding.common.faults(cells)


def _faults(question: Question, bound: Bound, cells: list[str]) -> Iterator[Fault]:
    """Check each entry alone, since a question stops at the first fault that it meets."""
    for part in bound.arguments, *bound.bundles.values():
        yield from part.faults(cells)
    values, contract = bound.arguments.readable(cells), bound.contract
    for each in question.plain_inputs:
        if (value := values.get(each.name)) is None:
            continue
        if each.check:
            yield from _tried(partial(each.check, contract, value), bound.arguments, each.name)
        elif each.choices:
            check = partial(choice, value, each.choices, each.name)
            yield from _tried(check, bound.arguments, each.name)
        elif each.kind.is_figure:
            yield from _tried(partial(each.read, value), bound.arguments, each.name)
    for each in question.bundles:
        if each.kind is ValueKind.ASSAY and each.name in bound.bundles:
            yield from _assay_faults(contract, bound.bundles[each.name], cells)


def _assay_faults(contract: Contract, assay: Arguments, cells: list[str]) -> Iterator[Fault]:
    values = assay.readable(cells)
    for key, value in values.items():
        read = is_found if key in contract.free_from_keys else contract._ASSAY._read
        yield from _tried(partial(read, value, key), assay, key)
    if values and not any(isinstance(value, Below) for value in values.values()):
        try:
            # This refuses a part that is above its whole.
            contract._check_lot(contract._ASSAY.readings(values))
        except InvalidInput as error:
            if error.argument in assay.columns:
                yield Fault(assay.columns[error.argument].heading, str(error))


def _tried(check: Callable[[], object], part: Arguments, name: str) -> Iterator[Fault]:
    try:
        check()
    except SpecError as error:
        yield Fault(part.columns[name].heading, str(error))


def _for_a_form(message: object) -> str:
    text = without_flags(str(message))
    for pattern, words in _REWORDED.items():
        text = re.sub(pattern, words, text)
    return text


def _refusal(cause: object, faults: Sequence[Fault] = ()) -> Refusal:
    """Return a refusal with the first fault of each field, or with the cause if there is none."""
    first: dict[str, Fault] = {}
    for field, words in faults:
        first.setdefault(field, Fault(field, _for_a_form(words)))
    if first:
        return bad_fields(list(first.values()))
    return Refusal(HTTPStatus.UNPROCESSABLE_ENTITY, _for_a_form(cause))
