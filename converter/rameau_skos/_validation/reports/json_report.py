"""JSON, for a pipeline."""

import json
from collections.abc import Iterable, Iterator

from rameau_skos._validation.outcome import Outcome

# It stands for a list that is too long to build. No file name or shape can hold this character.
STREAMED = "\0\ud800"


def render(outcome: Outcome) -> Iterator[str]:
    findings = (finding.as_dict() for finding in outcome.findings)
    return streamed(outcome.overview() | {"findings": STREAMED}, findings)


def streamed(document: object, items: Iterable[object]) -> Iterator[str]:
    """Write a document as JSON, with the items in the place of `STREAMED`, one on each line."""
    encode = json.JSONEncoder(ensure_ascii=False).encode
    before, _, after = json.dumps(document, indent=2, ensure_ascii=False).partition(
        encode(STREAMED)
    )
    indent = "\n" + before.rpartition("\n")[2].partition('"')[0]
    yield before + "["
    separator = ""
    for item in items:
        yield f"{separator}{indent}  {encode(item)}"
        separator = ","
    yield f"{indent if separator else ''}]{after}\n"
