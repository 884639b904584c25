"""Holds the compiled rules and the jobs, for as long as the service runs."""

from http import HTTPStatus

from cspec.diagnostics.finding import quoted, suggest
from cspec.model.product import Catalogue
from cspec.runtime.questions import all_jobs
from cspec.tools.desk.jobs import formula_job, formula_names, question_job
from cspec.tools.evaluation.rules import LoadedRules
from cspec.tools.web.refusals import Refusal
from cspec.tools.web.rows import JobService


class Service:
    """The rules of some sources, and a `JobService` for each job and formula."""

    def __init__(self, catalogue: Catalogue) -> None:
        self.rules = rules = LoadedRules(catalogue)
        # Every ticker is compiled here, so that no request waits for it and no two threads do it.
        for product in catalogue.products:
            rules.package(product.exchange)._REGISTER.series(product.ticker, product.kind)
        term_sets = rules.term_sets
        jobs = {name: question_job(each, term_sets) for name, each in all_jobs().items()}
        # As in `cspec run`, a formula hides a job of the same name.
        jobs |= {name.casefold(): formula_job(name, term_sets) for name in formula_names(term_sets)}
        self.jobs = {name: JobService(job, rules) for name, job in jobs.items()}

    def job_named(self, name: str) -> JobService:
        if found := self.jobs.get(name.casefold()):
            return found
        hint = suggest(name, self.jobs, f"there are {', '.join(self.jobs)} and trade")
        raise Refusal(HTTPStatus.NOT_FOUND, f"there is no job or formula {quoted(name)}; {hint}")
