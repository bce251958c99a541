"""SARIF 2.1.0, which code-hosting sites show beside the lines of a file."""

import hashlib
import json
from collections import Counter
from collections.abc import Iterator
from itertools import islice
from pathlib import Path
from typing import Any
from urllib.parse import quote

from rameau_skos._marc.dialects.writing import tags_of
from rameau_skos._support.language import tr, tr_plural
from rameau_skos._support.plain_text import printable
from rameau_skos._support.version import __version__
from rameau_skos._validation.baseline import identity
from rameau_skos._validation.findings import Finding
from rameau_skos._validation.outcome import Outcome
from rameau_skos._validation.reports.json_report import STREAMED, streamed
from rameau_skos._validation.reports.wording import Words, line_of, listed_elsewhere
from rameau_skos._validation.rules import ShapeRule

_LEVELS = {"violation": "error", "warning": "warning", "info": "note"}
# GitHub refuses the whole file if it has more results, or one result with no file.
MOST_RESULTS = 25_000
_SHOWN_BY_GITHUB = 5_000
_UNKNOWN_FILE = "unknown-file"
_LONGEST_DESCRIPTION = 1024


def render(outcome: Outcome) -> Iterator[str]:
    words = Words(outcome)
    dialects = {finding._fault.dialect for finding in islice(outcome.findings, MOST_RESULTS)}
    dialect = dialects.pop() if len(dialects) == 1 else None
    rules = [_rule(rule, outcome.language, dialect) for rule in outcome.rules]
    notifications = [
        {"level": "error", "message": {"text": str(p)}, "locations": [_location(p.file, p.line)]}
        for p in outcome.summary.damaged
    ]
    notifications += [{"level": "note", "message": {"text": line}} for line in words.coverage()]
    if outcome.tally.total() > _SHOWN_BY_GITHUB:
        text = tr(
            "GitHub shows only {shown:,} of these {total:,} findings, the most severe. A baseline "
            "leaves room for new ones.",
            shown=_SHOWN_BY_GITHUB,
            total=outcome.tally.total(),
        )
        notifications.insert(0, {"level": "warning", "message": {"text": text}})
    if (left_out := outcome.tally.total() - MOST_RESULTS) > 0:
        sentences = (
            tr_plural(
                MOST_RESULTS,
                "Only {count:,} finding are listed, the most severe.",
                "Only {count:,} findings are listed, the most severe.",
            ),
            listed_elsewhere(left_out),
        )
        notifications.insert(0, {"level": "warning", "message": {"text": " ".join(sentences)}})
    run = {
        "tool": {"driver": {"name": "rameau-skos", "version": __version__, "rules": rules}},
        "invocations": [{"executionSuccessful": True, "toolExecutionNotifications": notifications}],
        "results": STREAMED,
    }
    schema = "https://json.schemastore.org/sarif-2.1.0.json"
    log = {"$schema": schema, "version": "2.1.0", "runs": [run]}
    most_severe = islice(outcome.findings, MOST_RESULTS)
    seen = Counter[str]()
    return streamed(log, (_result(finding, words, seen) for finding in most_severe))


def _rule(rule: ShapeRule, language: str, dialect: str | None) -> dict[str, Any]:
    message = rule.message(language, tags_of(dialect) if dialect else None)
    advice = " ".join(filter(None, (message, rule.source(language))))
    description = rule.description(language)
    # A description has INTERMARC's tags, so another format gets the advice alone.
    in_full = advice if dialect and rule.is_ours else f"{description} {advice}".strip()
    return {
        "id": rule.id,
        "shortDescription": {"text": _shortened(rule.title(language) or description or rule.id)},
        "fullDescription": {"text": _shortened(in_full or rule.id)},
        "help": {"text": advice or rule.id},
        "defaultConfiguration": {"level": _LEVELS[rule.severity]},
        "properties": {"tags": [rule.group]},
    }


def _shortened(text: str) -> str:
    return text if len(text) <= _LONGEST_DESCRIPTION else text[: _LONGEST_DESCRIPTION - 1] + "…"


def _result(finding: Finding, words: Words, seen: Counter[str]) -> dict[str, Any]:
    """Describe a finding. `seen` counts the fingerprints so far, since two can be alike."""
    location = _location(finding.file, line_of(finding))
    location["logicalLocations"] = [{"fullyQualifiedName": finding.focus}]
    fingerprint = hashlib.sha256(json.dumps(identity(finding)).encode()).hexdigest()
    seen[fingerprint] += 1
    text = words.sentence(finding)
    if finding.record and not line_of(finding):
        text = tr("{place}: {cause}", place=printable(words.place(finding)), cause=text)
    result = {
        "ruleId": finding.rule,
        "level": _LEVELS[finding.severity],
        "message": {"text": text},
        "locations": [location],
        "partialFingerprints": {
            "finding/v1": fingerprint,
            # GitHub reads no other. Its own is a hash of the line, which findings can share.
            "primaryLocationLineHash": f"{fingerprint[:16]}:{seen[fingerprint]}",
        },
    }
    if finding.heading is None:
        return result | ({"properties": {"fix": finding.fix}} if finding.fix else {})
    content, names = finding.as_dict(), ("heading", "count", "field", "candidates")
    return result | {"properties": {name: content[name] for name in names}}


def _location(file: str | None, line: int | None) -> dict[str, Any]:
    """Point to a line, or to the top of a file that has none, as in ISO 2709."""
    path = Path(file or _UNKNOWN_FILE)
    uri = path.as_uri() if path.is_absolute() else quote(path.as_posix())
    place = {"artifactLocation": {"uri": uri}, "region": {"startLine": line or 1}}
    return {"physicalLocation": place}
