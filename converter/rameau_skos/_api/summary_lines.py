"""A conversion's summary, for a person."""

from collections.abc import Iterator, Mapping
from pathlib import Path
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from rameau_skos._mapping.summary import Summary

_NOTICES_SHOWN = 10


def plural(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'' if count == 1 else 's'}"


def damage_lines(summary: "Summary") -> Iterator[str]:
    return (f"Left out: {problem}" for problem in summary.damaged)


def reading_lines(summary: "Summary") -> Iterator[str]:
    yield from (f"Note: {notice}" for notice in summary.notices[:_NOTICES_SHOWN])
    if (more := len(summary.notices) - _NOTICES_SHOWN) > 0:
        yield f"Note: {more:,} more, which --summary FILE.json lists."
    if not summary.read:
        return
    skipped = sum(summary.skipped.values())
    counts = {"converted": summary.converted, "skipped": skipped}
    counts["damaged"] = summary.read - summary.converted - skipped
    fates = ", ".join(f"{count:,} {fate}" for fate, count in counts.items() if count)
    yield f"Read {plural(summary.read, 'record')}: {fates}."
    yield from (f"  {count:,} skipped: {reason}" for reason, count in summary.skipped.items())


def graph_lines(summary: "Summary") -> Iterator[str]:
    nodes = {
        "concept": summary.concepts,
        "deprecated concept": summary.deprecated,
        "general reference": summary.general_references,
        "stub": summary.stubs,
    }
    written = ", ".join(plural(count, noun) for noun, count in nodes.items() if count)
    yield (
        f"Wrote {written}; {summary.broader:,} broader, {summary.narrower:,} narrower "
        f"and {summary.related:,} related links."
    )
    if summary.unresolved_links:
        yield f"Links kept as text, for want of one target: {summary.unresolved_links:,}."
    if summary.unmapped_fields:
        tags = ", ".join(f"{tag} ({count:,})" for tag, count in summary.unmapped_fields.items())
        yield f"Fields that nothing maps: {tags}."


def release_lines(manifest: Mapping[str, Any], folder: Path) -> Iterator[str]:
    counts, validation = manifest["counts"], manifest["validation"]
    found = ", ".join(plural(count, name) for name, count in validation["counts"].items() if count)
    yield f"Findings: {found}, listed in findings.json." if found else "No findings."
    lifted = [f"--ignore {name}" for name in validation["ignored"]]
    lifted += ["a baseline"] * bool(validation["accepted_by_baseline"])
    lifted += ["--fail-on never"] * (validation["fail_on"] == "never")
    if lifted:
        yield f"The checks were eased by {', '.join(lifted)}, and release.json records it."
    held = f"{plural(counts['concepts'], 'concept')}, {plural(counts['stubs'], 'stub')}"
    yield (
        f"Published version {manifest['version']} in {folder}: "
        f"{held} and {counts['deprecated']:,} deprecated."
    )
