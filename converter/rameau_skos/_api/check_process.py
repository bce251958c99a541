"""The process that checks and mends the records of the check page, against the served index.

The text on the screen is the one copy of the records. A dropped file only gives them their form:
each job first writes the text into it, and works on the bytes that a download would have.
"""

import io
import sys
from collections.abc import Iterator, Sequence
from contextlib import closing
from dataclasses import replace
from pathlib import Path
from typing import Any, cast

import msgspec

from rameau_skos._api.check_request import CheckRequest, over_the_limit
from rameau_skos._api.fixing import Fixed, fix
from rameau_skos._api.input_sources import open_vocabulary
from rameau_skos._api.validating import checking, validation_for
from rameau_skos._api.vocabulary import DumpFormat, Vocabulary
from rameau_skos._fixing.choice import caused_among
from rameau_skos._fixing.withheld import Withheld
from rameau_skos._mapping.intake import NothingReadError
from rameau_skos._marc.carriers.detect import holds_rdf
from rameau_skos._marc.write_back.editable import Written, editable
from rameau_skos._site.checked_records import Checked, Effect, checked_page, offer
from rameau_skos._site.pages import Pages
from rameau_skos._site.refusals import refused_among
from rameau_skos._support import job_process, memory_limit
from rameau_skos._support.errors import InputError, UsageError
from rameau_skos._support.gathering import grouped
from rameau_skos._support.language import LANGUAGES, current_language, leave_out_flags, tr
from rameau_skos._support.run import Run
from rameau_skos._validation.drafts import AuthorityFile
from rameau_skos._validation.findings import Finding
from rameau_skos._vocabulary.index import Index
from rameau_skos._vocabulary.stored import StoredVocabulary

# Trying a fix takes about three checks. Beyond these, the page has it tried when the user asks.
_MOST_TRIED, _MOST_BYTES_TRIED = 8, 20_000


class CheckJob:
    """One request of the page."""

    def __init__(self, job: dict[str, Any], served: StoredVocabulary, pages: Pages) -> None:
        self._asked = asked = msgspec.convert(job["request"], CheckRequest)
        self._options, self._served, self._pages = job["options"], served, pages
        self._rules = job["rules"]
        self._file = editable(asked.file) if asked.file and not asked.is_bare else None
        self._unwritable: InputError | None = None
        self._text = self._file.text if self._file and asked.text is None else asked.text or ""
        if len(self._text.encode()) > job["most_bytes"]:
            raise UsageError(over_the_limit(job["most_bytes"]))
        self._written = Written(asked.file or b"", {}) if asked.is_bare else self._in_form()
        if holds_rdf(self._written.data):
            raise UsageError(tr("This is RDF, and this page checks records."))

    def _in_form(self) -> Written:
        """Write the text into the file. If it cannot hold it, the text is still to be checked."""
        try:
            self._unwritable = None
            if self._file:
                return self._file.written(self._text)
        except InputError as error:
            self._unwritable = error
        return Written(self._text.encode(), {})

    def answer(self) -> bytes:
        asked = self._asked
        if asked.answer == "records":
            if self._unwritable:
                raise self._unwritable
            return self._written.data
        if asked.answer not in ("findings", "offer", "fixed"):
            return self._as_rdf(cast(DumpFormat, asked.answer))
        if asked.is_bare:
            return self._for_a_program()
        if asked.answer == "findings":
            member = self._file and self._file.member
            return msgspec.json.encode({"text": self._text, "page": self._page(), "member": member})
        checked = self._check()
        if not set(asked.accepted) <= set(range(len(checked.findings))) or not asked.accepted:
            raise UsageError(tr("Accept at least one fix."))
        chosen = [checked.findings[rank] for rank in asked.accepted]
        if asked.answer == "offer":
            page = offer(self._pages, checked, self._effect(checked, chosen[0]))
            return msgspec.json.encode({"text": self._text, "page": page})
        fixed, mended = self._fix_but_refused(checked, chosen)
        if fixed.changes:
            self._text = editable(mended).text if self._file else mended.decode()
            self._written = self._in_form()
        return msgspec.json.encode({"text": self._text, "page": self._page(fixed)})

    def _for_a_program(self) -> bytes:
        """Answer one who has posted a file as it is, and accepts fixes by their rules."""
        if self._asked.answer == "findings":
            return checked_page(self._pages, self._check()).encode(errors="replace")
        fixed, mended = self._fix(select=self._asked.rules, unsafe=self._asked.unsafe)
        self._written = Written(mended, {})
        page = checked_page(self._pages, self._check(), fixed)
        return msgspec.json.encode({"records": mended, "page": page})

    def _page(self, fixed: Fixed | None = None) -> str:
        try:
            checked = self._check()
        except NothingReadError as error:
            checked = Checked(error.summary, unwritable=self._unwritable)
        fixable = [each for each in checked.findings if each.fix]
        tried = fixable[:_MOST_TRIED] if len(self._text) <= _MOST_BYTES_TRIED else []
        effects = {each: self._effect(checked, each) for each in tried}
        return checked_page(self._pages, checked._replace(effects=effects), fixed)

    def _stream(self) -> io.BytesIO:
        stream = io.BytesIO(self._written.data)
        stream.name = tr("records")  # for the messages
        return stream

    def _check(self) -> Checked:
        served, validation = Vocabulary(self._served), validation_for(**self._rules)
        with checking(self._stream(), served, validation, self._options, Run()) as check:
            outcome = check.run()
            authorities = check.validation.authorities
            assert authorities
            findings = tuple(outcome.findings)
            return Checked(
                outcome.summary,
                outcome,
                findings,
                refused_among(findings, self._asked.refused, authorities.draft_headings),
                authorities.replaced,
                self._written.lines,
                self._unwritable,
            )

    def _fix(self, **choice: Any) -> tuple[Fixed, bytes]:
        output, served = io.BytesIO(), Vocabulary(self._served)
        options = self._options | self._rules | choice
        fixed = fix(self._stream(), output=output, authorities=served, **options)
        return fixed, output.getvalue()

    def _effect(self, checked: Checked, finding: Finding) -> Effect:
        fixed, _ = self._fix(findings=[finding], unsafe=True)
        withheld = next((each for each in fixed.withheld if each.finding == finding), None)
        return Effect(
            fixed.changes, caused_among(fixed.report.findings, checked.findings), withheld
        )

    def _fix_but_refused(self, checked: Checked, chosen: list[Finding]) -> tuple[Fixed, bytes]:
        """Make the chosen fixes, but for those that would bring along one that was refused."""
        refused = [checked.findings[rank] for rank in checked.refused]
        reason, left = tr("it would bring along a fix that you have refused"), list[Withheld]()
        while True:
            fixed, mended = self._fix(findings=chosen, unsafe=self._asked.unsafe)
            blamed = set(_bringing_along(fixed, refused)).intersection(chosen)
            if not blamed:
                return replace(fixed, withheld=(*left, *fixed.withheld)), mended
            left += [Withheld(finding=each, reason=reason) for each in chosen if each in blamed]
            chosen = [each for each in chosen if each not in blamed]

    def _as_rdf(self, syntax: DumpFormat) -> bytes:
        """Convert the records, with the links that their check finds, even if they are drafts."""
        targets = AuthorityFile(self._served).link_targets
        stored = open_vocabulary(
            self._stream(), self._options, "convert", Run(), drafts=True, neighbours=targets
        )
        file = io.BytesIO()
        with closing(Vocabulary(stored)) as vocabulary:
            vocabulary.write(file, syntax)
        return file.getvalue()


def _bringing_along(fixed: Fixed, refused: Sequence[Finding]) -> Iterator[Finding | None]:
    """Yield the findings whose fixes have also made one of those that were refused."""
    fields = grouped(((f.rule, f.record), f.field and f.field.text) for f in refused)
    for change in fixed.changes:
        if change.finding and (texts := fields.get((change.rule, change.record))):
            is_own = (change.finding.rule, change.finding.record) == (change.rule, change.record)
            if not is_own or (change.before and change.before in texts):
                yield change.finding


def main(_task: str, path: str, memory: str) -> None:
    job_process.give_way_to_the_server()
    memory_limit.limit_memory(int(memory))
    leave_out_flags()
    index = Index(Path(path))
    served = StoredVocabulary.of_index(index)
    pages = {tag: Pages(index, tag, is_static=False) for tag in LANGUAGES}

    def answer(job: dict[str, Any]) -> job_process.Answer:
        body = CheckJob(job, served, pages[current_language()]).answer()
        if len(body) > job["result_bytes"]:
            message = tr(
                "The result is over {result_bytes} bytes.", result_bytes=job["result_bytes"]
            )
            raise job_process.JobError("too large", message)
        return job["media_type"], body

    job_process.answer_jobs(answer)


if __name__ == "__main__":
    main(*sys.argv[1:])
