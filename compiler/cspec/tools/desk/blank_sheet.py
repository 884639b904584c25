"""Lists the columns of a blank sheet, from a job's declaration and a contract's terms."""

from collections.abc import Iterator, Mapping, Sequence
from typing import NamedTuple

from cspec.diagnostics.finding import quoted
from cspec.tools.desk.binding import Binding, Bound, MissingColumns
from cspec.tools.desk.cells import Conventions, heading_factor
from cspec.tools.desk.fields import MONTH, SYMBOL, TICKER, CellKind, Field
from cspec.tools.desk.jobs import Job
from cspec.tools.desk.naming import Unnamed
from cspec.tools.desk.offers import Trial, choices_of, unit_of
from cspec.tools.desk.readers.headings import folded
from cspec.tools.desk.set_fields import table_of_values
from cspec.tools.evaluation.rules import LoadedRules

ID_HEADING = "id"
_ANSWERS = {CellKind.FLAG: ("yes", "no"), CellKind.FINDING: ("absent", "present")}


class NoSheet(Exception):
    """The contract cannot answer the job, so a sheet would be of no use."""


class NoContractNamed(Exception):
    """The values name no contract, or only a part of one."""


class BlankColumn(NamedTuple):
    """A column of a blank sheet."""

    heading: str
    is_needed: bool
    value: str = ""
    """What the first row already has, from `--set`."""
    choices: Sequence[str] = ()


def blank_columns(
    job: Job, rules: LoadedRules, values: Mapping[str, str], conventions: Conventions
) -> list[BlankColumn]:
    """Return the columns for the contract that the values name. It may raise `BadRow`.

    With no contract, a job whose fields are the same for all gets them without units.
    """
    bound = _named_contract(job, rules, values, conventions)
    if bound and job.formula and bound.terms not in job.own:
        raise NoSheet(f"{bound.contract} has no formula {quoted(job.formula)}")
    trial = None
    if bound and not job.formula:
        trial = Trial(job.question, bound.contract, bound.terms)
        if cause := trial.refusal():
            raise NoSheet(f"{cause}, so it cannot answer `{job.question.name}`")
    inputs = {each.name: each for each in job.question.plain_inputs}
    columns = [BlankColumn(ID_HEADING, False)] if job.question.ask else []
    for field in _common_fields(job, rules, values, bound):
        declared, value = inputs.get(field.name), values.get(field.name, "")
        if trial and declared and not value and not trial.can_take(declared):
            continue
        if declared:
            choices = choices_of(declared, bound.terms) if bound else declared.choices
            field = field._replace(choices=tuple(choices or ()))
        columns.append(_column(field, field.name, value, bound))
    ours = {
        folded(name) for f in job.common for name in (ID_HEADING, f.name, *f.spellings, *f.aliases)
    }
    for field in job.own[bound.terms] if bound else ():
        is_plain = folded(field.name) not in ours and len(job.assays) < 2
        is_set_by_name = field.name in field.spellings and all(
            field.name != each.name for each in job.common
        )
        value = values.get(field.marked, values.get(field.name, "") if is_set_by_name else "")
        columns.append(_column(field, field.name if is_plain else field.marked, value, bound))
    return columns


def _named_contract(
    job: Job, rules: LoadedRules, values: Mapping[str, str], conventions: Conventions
) -> Bound | None:
    """Find the contract as a row with these values would, without asking for its other fields."""
    is_list = job.question.comparing is not None
    parts = {TICKER.name} if is_list else {TICKER.name, MONTH.name}
    if not (parts | {SYMBOL.name}) & values.keys():
        if job.question.bundles:
            raise NoContractNamed
        return None
    bare = job._replace(
        fields=tuple(field for field in job.fields if field.name == "at"),
        own={},
        on=job.on._replace(is_required=False),
    )
    table = table_of_values(values)
    try:
        binding = Binding(bare, table, rules, conventions)
    except MissingColumns:
        raise NoContractNamed from None
    cells = list(values.values())
    if not is_list:
        return binding.bound(cells)
    # Each row of a list has its own expiry, so there is only a ticker to check.
    try:
        given = binding.naming.read(cells)
        binding.names.products_named(binding.names.on_exchange(given[TICKER.name], given))
    except Unnamed as error:
        raise binding.blame_naming(error.field, error) from None
    return None


def _common_fields(
    job: Job, rules: LoadedRules, values: Mapping[str, str], bound: Bound | None
) -> Iterator[Field]:
    """Yield the job's inputs, and those of the other fields that this sheet has a use for."""
    wanted = {*values, *(field.name for field in job.arguments)}
    if SYMBOL.name not in values:
        wanted |= {TICKER.name, MONTH.name}
    if job.question.comparing:
        wanted.add("kind")
    if bound and bound.contract.kind == "options" and SYMBOL.name not in values:
        wanted |= {"right", "strike"}
    # An empty `on` can draw a warning, so it is offered only where a row needs a day.
    if bound and job.on.aliases and "at" not in wanted and rules.varies_by_day(bound.contract):
        wanted.add(job.on.name)
    return (field for field in job.common if field.name in wanted)


def _column(field: Field, name: str, value: str, bound: Bound | None) -> BlankColumn:
    """Make a field's column. Its heading has the unit, if that is read back as the same unit."""
    unit = unit_of(field, bound.contract) if bound else ""
    if bound and unit and heading_factor(unit, field, bound.terms) == 1:
        name = f"{name} ({unit})"
    return BlankColumn(name, field.is_required, value, _ANSWERS.get(field.kind, field.choices))
