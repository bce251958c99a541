"""The process that checks and mends the records of the check page, against the served index."""

import io
import json
import sys
from base64 import b64decode, b64encode
from contextlib import closing
from pathlib import Path
from typing import Any

from rameau_skos._api.fixing import Fixed, fix
from rameau_skos._api.input_sources import Conversion, open_vocabulary
from rameau_skos._api.validating import checking
from rameau_skos._api.vocabulary import DumpFormat, Vocabulary
from rameau_skos._site.checked_records import checked_page
from rameau_skos._site.pages import Pages
from rameau_skos._support import job_process, memory_limit
from rameau_skos._support.errors import RameauSkosError, UsageError
from rameau_skos._support.language import LANGUAGES, current_language, tr
from rameau_skos._support.run import Run
from rameau_skos._validation.validator import Validation
from rameau_skos._vocabulary.index import Index
from rameau_skos._vocabulary.stored import StoredVocabulary


class RecordChecker:
    def __init__(self, index: Index) -> None:
        self._authorities = Vocabulary(StoredVocabulary.of_index(index))
        self._pages = {tag: Pages(index, tag, is_static=False) for tag in LANGUAGES}

    def answer(self, job: dict[str, Any]) -> job_process.Answer:
        records, wanted = b64decode(job["records"]), job["answer"]
        try:
            if wanted == "findings":
                body = self._findings(records, job).encode(errors="replace")
            elif wanted == "fixed":
                body = json.dumps(self._fixed(records, job)).encode()
            else:
                body = _as_rdf(_stream(records), job["options"], wanted)
        except RameauSkosError as error:
            return "wrong", "", str(error).encode(errors="replace")
        if len(body) > job["result_bytes"]:
            message = tr(
                "The result is over {result_bytes} bytes.", result_bytes=job["result_bytes"]
            )
            return "too large", "", message.encode()
        return None, job["media_type"], body

    def _findings(self, records: bytes, job: dict[str, Any], fixed: Fixed | None = None) -> str:
        drafts, pages = _stream(records), self._pages[current_language()]
        with checking(drafts, self._authorities, Validation(), job["options"], Run()) as check:
            _require_records(check.stored)
            return checked_page(pages, check.run(), check.stored.graph, fixed)

    def _fixed(self, records: bytes, job: dict[str, Any]) -> dict[str, str]:
        """Return the mended records, and a page of their changes and of the findings left."""
        output = io.BytesIO()
        fixed = fix(
            _stream(records),
            output=output,
            authorities=self._authorities,
            select=job["accepted"],
            unsafe=job["unsafe"],
            **job["options"],
        )
        mended = output.getvalue()
        return {"records": b64encode(mended).decode(), "page": self._findings(mended, job, fixed)}


def _stream(records: bytes) -> io.BytesIO:
    stream = io.BytesIO(records)
    stream.name = tr("records")  # for the messages
    return stream


def _as_rdf(records: io.BytesIO, options: Conversion, syntax: DumpFormat) -> bytes:
    """Convert the records, even those that have no number yet."""
    stored = open_vocabulary(records, options, "convert", Run(), drafts=True)
    file = io.BytesIO()
    with closing(Vocabulary(stored)) as vocabulary:
        _require_records(stored)
        vocabulary.write(file, syntax)
    return file.getvalue()


def _require_records(stored: StoredVocabulary) -> None:
    if stored.graph.rdf_names:
        raise UsageError(tr("This is RDF, and this page checks records."))


def main(_task: str, index: str, memory: str) -> None:
    job_process.give_way_to_the_server()
    memory_limit.limit_memory(int(memory))
    job_process.answer_jobs(RecordChecker(Index(Path(index))).answer)


if __name__ == "__main__":
    main(*sys.argv[1:])
