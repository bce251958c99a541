"""A conversion's summary, for a person."""

from collections.abc import Iterator, Mapping
from pathlib import Path
from typing import TYPE_CHECKING, Any

from rameau_skos._support import amounts
from rameau_skos._support.gathering import grouped
from rameau_skos._support.language import figure, tr, tr_plural

if TYPE_CHECKING:
    from rameau_skos._mapping.summary import Summary

_FILES_SHOWN = 10


def note_line(text: object) -> str:
    return tr("Note: {text}", text=text)


def damage_lines(summary: "Summary") -> Iterator[str]:
    return (tr("Left out: {problem}", problem=problem) for problem in summary.damaged)


def notice_lines(summary: "Summary", *, points_to_summary: bool) -> Iterator[str]:
    """Give the first notice of each kind, or those of the first few files, and count the rest."""
    from rameau_skos._mapping.summary import kind_of, sums_up_a_file

    by_kind = grouped((kind_of(notice), notice) for notice in summary.notices)
    is_folded = False
    for notices in by_kind.values():
        shown = _FILES_SHOWN if sums_up_a_file(notices[0]) else 1
        yield from map(note_line, notices[:shown])
        if others := notices[shown:]:
            is_folded = True
            yield "  " + tr_plural(len(others), "and {count:,} more of this kind")
    if points_to_summary and is_folded:
        yield tr("--summary FILE.json lists every note.")


def reading_lines(summary: "Summary") -> Iterator[str]:
    """Say what became of the records, for a command that has no report to say it."""
    if not summary.read:
        return
    from rameau_skos._mapping.summary import skipped_lines

    converted, skipped = summary.converted, sum(summary.skipped.values())
    damaged = summary.read - converted - skipped
    fates = _listed(
        (converted, tr_plural(converted, "{count:,} converted")),
        (skipped, tr_plural(skipped, "{count:,} skipped")),
        (damaged, tr_plural(damaged, "{count:,} damaged")),
    )
    yield tr_plural(
        summary.read,
        "Read {count:,} record: {fates}.",
        "Read {count:,} records: {fates}.",
        fates=fates,
    )
    yield from (f"  {line}" for line in skipped_lines(summary))


def _listed(*counts: tuple[int, str]) -> str:
    """Join the words of the counts that are not nought."""
    return ", ".join(words for count, words in counts if count)


def _contents(concepts: int, deprecated: int, references: int, stubs: int) -> str:
    held = _listed(
        (concepts, amounts.concepts(concepts)),
        (
            deprecated,
            tr_plural(deprecated, "{count:,} deprecated concept", "{count:,} deprecated concepts"),
        ),
        (
            references,
            tr_plural(references, "{count:,} general reference", "{count:,} general references"),
        ),
        (stubs, amounts.stubs(stubs)),
    )
    return held or amounts.concepts(0)


def graph_lines(summary: "Summary") -> Iterator[str]:
    if summary.unresolved_links:
        yield tr(
            "Links kept as text, for want of one target: {unresolved_links:,}.",
            unresolved_links=summary.unresolved_links,
        )
    if summary.unmapped_fields:
        tags = ", ".join(
            f"{tag} ({figure(count)})" for tag, count in summary.unmapped_fields.items()
        )
        yield tr("Fields that nothing maps: {tags}.", tags=tags)
    written = _contents(
        summary.concepts, summary.deprecated, summary.general_references, summary.stubs
    )
    broader = tr_plural(summary.broader, "{count:,} broader")
    narrower = tr_plural(summary.narrower, "{count:,} narrower")
    related = tr_plural(summary.related, "{count:,} related links")
    yield tr(
        "Wrote {written}; {broader}, {narrower} and {related}.",
        written=written,
        broader=broader,
        narrower=narrower,
        related=related,
    )


def release_lines(manifest: Mapping[str, Any], folder: Path) -> Iterator[str]:
    counts, validation = manifest["counts"], manifest["validation"]
    found = _listed(
        *((n, amounts.of_severity(n, name)) for name, n in validation["counts"].items())
    )
    yield (
        tr("Findings: {found}, listed in findings.json.", found=found)
        if found
        else tr("No findings.")
    )
    lifted = [f"--ignore {name}" for name in validation["ignored"]]
    lifted += [tr("a baseline")] * bool(validation["accepted_by_baseline"])
    lifted += ["--fail-on never"] * (validation["fail_on"] == "never")
    if lifted:
        yield tr(
            "The checks were eased by {options}, and release.json records it.",
            options=", ".join(lifted),
        )
    yield tr(
        "Published version {version} in {folder}: {contents}.",
        version=manifest["version"],
        folder=folder,
        contents=_contents(counts["concepts"], counts["deprecated"], 0, counts["stubs"]),
    )
