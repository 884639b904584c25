"""Makes the form for a job from its question's declaration and from a contract's terms."""

import re
from collections.abc import Iterator, Mapping, Sequence
from typing import NamedTuple

from cspec.model.keys import FORMULA
from cspec.model.phrases import sentence
from cspec.model.version import Version
from cspec.model.wording import Wording
from cspec.runtime.contract import Contract
from cspec.runtime.declaration import Input, Question, ValueKind
from cspec.tools.desk.fields import CellKind, Field
from cspec.tools.desk.jobs import Job
from cspec.tools.desk.offers import Trial, choices_of, unit_of, worded
from cspec.tools.evaluation.rules import LoadedRules

_ANSWERS = {
    CellKind.FLAG: {"yes": "Yes", "no": "No"},
    CellKind.FINDING: {"absent": "Absent", "present": "Present"},
}
_HOW_TO_WRITE = {
    ValueKind.MOMENT: "As 2021-04-20 14:30, in the exchange's time.",
    ValueKind.MOMENTS: "As 11:00; 11:40, in the exchange's time.",
}


class Control(NamedTuple):
    """A box or a list of a form, which takes one field of a job."""

    key: str
    """Its name in the answer's address, and in the row that the job is given."""
    label: str
    is_required: bool
    unit: str = ""
    hint: str = ""
    choices: Mapping[str, str] = {}
    """The words for each value, if it is a list."""
    is_date: bool = False
    is_unsigned: bool = False
    """Whether a keypad with no minus sign is enough for it."""


class ControlGroup(NamedTuple):
    """Some controls that belong together, such as an assay's. The legend may be empty."""

    legend: str
    controls: Sequence[Control]


class Form(NamedTuple):
    """What a page asks for, to put one job to one contract."""

    job: str
    title: str
    groups: Sequence[ControlGroup]

    @property
    def controls(self) -> list[Control]:
        return [control for group in self.groups for control in group.controls]

    def label_of(self, control: Control) -> str:
        """Name a control outside its group, with the legend if another has the same label."""
        if sum(each.label == control.label for each in self.controls) == 1:
            return control.label
        legend = next(group.legend for group in self.groups if control in group.controls)
        return f"{control.label} ({legend.lower()})" if legend else control.label


def form_for(job: Job, contract: Contract, rules: LoadedRules) -> Form | None:
    """Make a job's form. It is None if the job takes several rows, or the terms cannot answer."""
    question, terms = job.question, rules.version_of(contract)
    if question.ask is None or terms not in job.own:
        return None
    own, trial = job.own[terms], Trial(question, contract, terms)
    if job.formula:
        clause = terms.clauses[FORMULA.named(job.formula)]
        title = clause.label or sentence(job.formula.replace("_", " "))
        labels = {given.name: given.heading for given in clause.value.given}
        inputs = [_control(field, labels[field.name], contract) for field in own]
        groups = [ControlGroup("", inputs)]
    elif trial.can_answer():
        title = question.help.removesuffix(".")
        fields = {field.name: field for field in job.arguments}
        usable = (each for each in question.plain_inputs if trial.can_take(each))
        plain = [_plain(question, each, fields[each.name], contract, terms) for each in usable]
        groups = [ControlGroup("", plain)]
        for assay in question.bundles:
            keys = (field for field in own if field.marked.startswith(f"{assay.name}_"))
            readings = [_reading(field, contract, terms) for field in keys]
            groups.append(ControlGroup(_in_words(assay)[0], readings))
    else:
        return None
    if not job.on.is_required and terms_vary(contract, rules):
        hint = "This contract's terms differ from day to day."
        day = Control(job.on.name, "Day whose terms apply", False, hint=hint, is_date=True)
        groups.append(ControlGroup("", [day]))
    return Form(question.name, title, [group for group in groups if group.controls])


def terms_vary(contract: Contract, rules: LoadedRules) -> bool:
    """Say whether a contract has other terms on some day of its life."""
    return rules.changes_terms(contract) or rules.varies_by_day(contract)


def _in_words(declared: Input) -> tuple[str, str]:
    """Make a label and a hint of an input's help."""
    words, _, aside = re.sub(r"^(The|An?) ", "", declared.help).partition(", which ")
    return sentence(words.removesuffix(".")), aside and f"It {aside}"


def _control(field: Field, label: str, contract: Contract) -> Control:
    return Control(
        field.marked or field.name,
        label,
        field.is_required,
        unit_of(field, contract),
        choices=_ANSWERS.get(field.kind) or worded(field.choices),
        is_date=field.kind is CellKind.MOMENT,
    )


def _limits(question: Question, declared: Input, contract: Contract) -> Iterator[str]:
    """Word the clauses that a figure is judged by, except those that depend on other entries."""
    for ground in question.grounds if declared.kind.is_figure else ():
        clause = contract._CLAUSES.get(ground.clause) if ground.name == declared.name else None
        if clause and clause.text:
            yield f"{clause.heading}: {clause.text.removesuffix('.')}."


def _plain(
    question: Question, declared: Input, field: Field, contract: Contract, terms: Version
) -> Control:
    label, aside = _in_words(declared)
    hints = aside, _HOW_TO_WRITE.get(declared.kind), *_limits(question, declared, contract)
    control = _control(field, label, contract)
    return control._replace(
        hint=" ".join(filter(None, hints)),
        choices=choices_of(declared, terms) or control.choices,
        is_date=declared.kind is ValueKind.DATE,
        is_unsigned=declared.bounds.least >= 0,
    )


def _reading(field: Field, contract: Contract, terms: Version) -> Control:
    if clause := terms.parameter_named(field.name):
        limits = clause.value._replace(adjustments=(), slabs=(), pricings=())
        hint = Wording(terms).text(clause._replace(value=limits))
        return _control(field, clause.heading, contract)._replace(hint=hint, is_unsigned=True)
    label = sentence(field.name.replace("_", " "))
    return _control(field, label, contract)._replace(hint="A lot must be free from it.")
