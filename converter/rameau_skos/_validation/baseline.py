"""A file of accepted findings, so that only new ones fail a run."""

import gzip
import json
import unicodedata
from collections import Counter
from collections.abc import Iterable
from pathlib import Path

from rameau_skos._model.identifiers import DRAFTS
from rameau_skos._shacl.shapes import SH
from rameau_skos._support.errors import InputError
from rameau_skos._support.files import replacing
from rameau_skos._support.language import tr
from rameau_skos._support.saved_text import decode_saved_text
from rameau_skos._validation.findings import Finding, other_of
from rameau_skos._validation.rules import ids_with
from rameau_skos._validation.traits import Trait

FORMAT_VERSION = 1

# No position, label or message: those change while the fault stays the same.
Identity = tuple[str, str, str | None]


def identity(finding: Finding) -> Identity:
    # The URI of a draft changes whenever it is edited or moved.
    is_unnumbered = finding.focus.startswith(DRAFTS) and not finding.number
    name = (finding.label or "") if is_unnumbered else finding.focus
    return _identity(finding.rule, name, finding._fault.value)


def _identity(rule: str, focus: str, value: str | None) -> Identity:
    return rule, _stable(focus), value and _stable(value)


def _stable(text: str) -> str:
    # A blank node's name changes with each run, and an editor can change spaces and accents.
    return "_:" if text.startswith("_:") else " ".join(unicodedata.normalize("NFC", text).split())


def split(
    findings: Iterable[Finding], accepted: Counter[Identity]
) -> tuple[list[Finding], list[Finding]]:
    """Return the new findings and the accepted ones, which use up entries of `accepted`."""
    if not accepted:
        return list(findings), []
    new: list[Finding] = []
    old: list[Finding] = []
    by_pair, by_target = ids_with(Trait.WAS_ONCE_FOR_A_PAIR), ids_with(Trait.WAS_ONCE_FOR_A_TARGET)
    targets = {entry[1]: entry for entry in accepted if entry[0] in by_target}
    shared = set()  # the entries that can stand for several findings
    for finding in findings:
        rule, focus, value = own = identity(finding)
        if rule in by_pair and value:
            entry = own if accepted[own] else (rule, value, focus)
            shared.add(entry)
        elif rule in by_target and not accepted[own] and other_of(finding) in targets:
            entry = targets[str(other_of(finding))]
            shared.add(entry)
        elif not accepted[own] and not finding._fault.result.component.startswith(SH):
            # For a user's own component, 0.2.0 gave one finding and no value.
            shared.add(entry := (rule, focus, None))
        else:
            entry = own
        (old if accepted[entry] else new).append(finding)
        if accepted[entry] and entry not in shared:
            accepted[entry] -= 1
    for entry in shared:
        del accepted[entry]
    return new, old


def write(path: Path, findings: Iterable[Finding]) -> None:
    """Write one finding a line, sorted, so that a change to the file reads well in a diff."""
    entries = [dict(zip(("rule", "focus", "value"), identity(f), strict=True)) for f in findings]
    lines = ",\n".join(sorted(f"    {json.dumps(entry, ensure_ascii=False)}" for entry in entries))
    with replacing(path) as file:
        text = f'{{\n  "format_version": {FORMAT_VERSION},\n  "accepted": [\n{lines}\n  ]\n}}\n'
        file.write(text.encode())


def read(path: Path) -> Counter[Identity]:
    try:
        data = path.read_bytes()
        content = json.loads(
            decode_saved_text(gzip.decompress(data) if data[:2] == b"\x1f\x8b" else data)
        )
    except OSError as error:
        raise InputError(
            tr("{path}: {cause}. --write-baseline makes one.", path=path, cause=error)
        ) from None
    except (ValueError, EOFError, RecursionError) as error:
        raise InputError(tr("{path} is not a baseline: {error}.", path=path, error=error)) from None
    if not isinstance(content, dict) or not {"format_version", "accepted"} <= content.keys():
        raise InputError(tr("{path} is not a baseline. --write-baseline makes one.", path=path))
    if str(content["format_version"]) != str(FORMAT_VERSION):
        raise InputError(
            tr(
                "{path} has format version {format_version!r}, and this release reads "
                "{supported}. Upgrade rameau-skos.",
                path=path,
                format_version=content["format_version"],
                supported=FORMAT_VERSION,
            )
        )
    try:
        return Counter(_identity(e["rule"], e["focus"], e["value"]) for e in content["accepted"])
    except (AttributeError, KeyError, TypeError):
        raise InputError(
            tr("{path}: each accepted finding needs a rule, a focus and a value.", path=path)
        ) from None
