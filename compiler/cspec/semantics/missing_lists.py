"""Reports a missing list of holidays once, however many contracts need it."""

from collections.abc import Iterator, Sequence

from cspec.diagnostics.codes import Code
from cspec.diagnostics.finding import Finding


def once_for_each_list(findings: Sequence[Finding]) -> Iterator[Finding]:
    """Yield the findings, except those that name only lists which an earlier one has named."""
    needing = [finding for finding in findings if finding.missing_lists]
    named: dict[Code, set[tuple[str, int]]] = {}
    for finding in findings:
        lists = finding.missing_lists
        if not lists:
            yield finding
        elif not lists <= named.setdefault(finding.code, set()):
            named[finding.code] |= lists
            places = {n.span for n in needing if n.code is finding.code and n.missing_lists & lists}
            count = f" (one of {len(places)} such places)" if len(places) > 1 else ""
            yield finding._replace(message=finding.message + count)
