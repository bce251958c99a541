"""The public face of a validation's outcome."""

import os
from collections.abc import Mapping
from functools import cached_property
from pathlib import Path
from typing import Any

from rameau_skos._api.destinations import Destination, path_of, writing
from rameau_skos._mapping.summary import Summary
from rameau_skos._support.language import using_language
from rameau_skos._validation import baseline, reports
from rameau_skos._validation.findings import Finding
from rameau_skos._validation.outcome import FailOn, Outcome
from rameau_skos._validation.reports import Format
from rameau_skos._validation.reports.wording import Words


class Report:
    """What `validate` or `link` found. `str` gives its conclusion."""

    def __init__(self, _outcome: Outcome, /) -> None:
        self._outcome = _outcome

    @cached_property
    def findings(self) -> tuple[Finding, ...]:
        """The findings by severity, then by their place in the input, or for `link` by heading."""
        return tuple(self._outcome.findings)

    @property
    def accepted(self) -> tuple[Finding, ...]:
        """The findings that the baseline holds."""
        return self._outcome.accepted

    @property
    def checked(self) -> Mapping[str, int]:
        """The numbers of concepts, stubs, records and rules that were checked."""
        return self._outcome.checked

    @property
    def not_applicable(self) -> tuple[str, ...]:
        """The groups of rules that had nothing to apply to."""
        return self._outcome.not_applicable

    @property
    def notes(self) -> tuple[str, ...]:
        """Remarks on how the rules were run, worded for people."""
        return self._outcome.remarks

    @property
    def summary(self) -> Summary:
        """The counts and the problems of reading the input."""
        return self._outcome.summary

    @property
    def fail_on(self) -> FailOn:
        return self._outcome.fail_on

    @property
    def passed(self) -> bool:
        """Whether no finding reaches `fail_on`, and no record was too damaged to be checked."""
        return self._outcome.passed

    @property
    def conforms(self) -> bool:
        """Whether it passed, and not merely because `fail_on` lets violations through."""
        return self._outcome.conforms

    def as_dict(self, *, findings: bool = True) -> dict[str, Any]:
        """Return the JSON report, with or without its list of findings."""
        listed = {"findings": [f.as_dict() for f in self._outcome.findings]} if findings else {}
        return self._outcome.overview() | listed

    def write(
        self,
        destination: Destination,
        format: Format | None = None,
        *,
        abridged: bool = False,
        show_all: bool = False,
    ) -> None:
        """Write to a binary stream, or replace a file whole, in the format of its extension.

        Text and HTML fold a rule that has over 1,000 findings, unless `show_all`. An `abridged`
        text of many findings shows only the first few of each rule.
        """
        path = path_of(destination)
        chosen = reports.format_for(path, format)
        with writing(destination) as file:
            reports.write(self._outcome, chosen, file, path, abridged=abridged, show_all=show_all)

    def write_baseline(self, path: str | os.PathLike[str]) -> None:
        """Accept all of today's findings."""
        baseline.write(Path(path), [*self._outcome.findings, *self.accepted])

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Report) and self.as_dict() == other.as_dict()

    def __str__(self) -> str:
        with using_language(self._outcome.language):
            return "\n".join(Words(self._outcome).conclusion())

    def __repr__(self) -> str:
        return f"<Report: {str(self).splitlines()[-1]}>"

    def _repr_html_(self) -> str:
        from rameau_skos._api import notebook

        with using_language(self._outcome.language):
            return notebook.report(self._outcome)
