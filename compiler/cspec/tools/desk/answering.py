"""Answers a job for a table's rows, in the way that its question declares."""

from collections.abc import Iterator, Sequence

from cspec.tools.desk import output
from cspec.tools.desk.binding import Binding
from cspec.tools.desk.comparing import compare
from cspec.tools.desk.groups import gather
from cspec.tools.desk.jobs import Job
from cspec.tools.desk.judging import Result, judge
from cspec.tools.desk.readers.table import Rows
from cspec.tools.desk.tally import Tally


class Answering:
    """One job over one set of headings. It knows the output's columns, and gives the results."""

    def __init__(self, job: Job, headings: Sequence[str], binding: Binding) -> None:
        self.job, self.binding = job, binding
        grouping = job.question.grouping
        dropped = binding.places_of([each.name for each in grouping.used_up] if grouping else [])
        self.kept = [place for place in range(len(headings)) if place not in dropped]
        """The places in the input of the columns that pass through."""
        kept = [headings[place] for place in self.kept]
        self.own = output.own_headings(job)
        """The headings of the columns that the job adds."""
        self.passed = output.passed_headings(kept, self.own)
        """The output's headings for the columns that pass through."""
        pairs = zip(kept, self.passed, strict=True)
        self.warnings = [f"the column `{a}` passes through as `{b}`" for a, b in pairs if a != b]

    def results(self, rows: Rows, tally: Tally) -> Iterator[Result]:
        """Yield a result for each row, or for each group of rows, and count them."""
        job, binding = self.job, self.binding
        if job.question.ask is not None:
            return tally.counting(judge(job, binding, rows))
        if job.question.comparing is not None:
            return tally.counting(compare(job, binding, rows, tally))
        return tally.counting(gather(job, binding, rows, self.kept))
