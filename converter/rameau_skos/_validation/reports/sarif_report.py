"""SARIF 2.1.0, which code-hosting sites show beside the lines of a file."""

import hashlib
import json
from collections.abc import Iterator
from pathlib import Path
from typing import Any
from urllib.parse import quote

from rameau_skos._support.version import __version__
from rameau_skos._validation.baseline import identity
from rameau_skos._validation.findings import Finding
from rameau_skos._validation.outcome import Outcome
from rameau_skos._validation.reports.json_report import STREAMED, streamed
from rameau_skos._validation.reports.wording import Words
from rameau_skos._validation.rules import Rule

_LEVELS = {"violation": "error", "warning": "warning", "info": "note"}


def render(outcome: Outcome) -> Iterator[str]:
    words = Words(outcome)
    rules = [_rule(rule, outcome.language) for rule in outcome.rules]
    notifications = [
        {"level": "error", "message": {"text": str(p)}, "locations": [_location(p.file, p.line)]}
        for p in outcome.summary.damaged
    ]
    run = {
        "tool": {"driver": {"name": "rameau-skos", "version": __version__, "rules": rules}},
        "invocations": [{"executionSuccessful": True, "toolExecutionNotifications": notifications}],
        "results": STREAMED,
    }
    schema = "https://json.schemastore.org/sarif-2.1.0.json"
    log = {"$schema": schema, "version": "2.1.0", "runs": [run]}
    return streamed(log, (_result(finding, words) for finding in outcome.findings))


def _rule(rule: Rule, language: str) -> dict[str, Any]:
    return {
        "id": rule.id,
        "shortDescription": {"text": rule.description or rule.id},
        "help": {"text": " ".join(filter(None, (rule.message(language), rule.source))) or rule.id},
        "defaultConfiguration": {"level": _LEVELS[rule.severity]},
        "properties": {"tags": [rule.group]},
    }


def _result(finding: Finding, words: Words) -> dict[str, Any]:
    location = _location(finding.file, finding.line) if finding.file else {}
    location["logicalLocations"] = [{"fullyQualifiedName": finding.focus}]
    fingerprint = hashlib.sha256(json.dumps(identity(finding)).encode()).hexdigest()
    return {
        "ruleId": finding.rule,
        "level": _LEVELS[finding.severity],
        "message": {"text": words.sentence(finding)},
        "locations": [location],
        "partialFingerprints": {"finding/v1": fingerprint},
    }


def _location(file: str, line: int | None) -> dict[str, Any]:
    path = Path(file)
    place: dict[str, Any] = {
        "artifactLocation": {"uri": path.as_uri() if path.is_absolute() else quote(path.as_posix())}
    }
    if line:
        place["region"] = {"startLine": line}
    return {"physicalLocation": place}
