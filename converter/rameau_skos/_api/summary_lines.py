"""A conversion's summary, for a person."""

from collections.abc import Iterator, Mapping
from pathlib import Path
from typing import TYPE_CHECKING, Any

from rameau_skos._support import amounts
from rameau_skos._support.language import figure, tr, tr_plural

if TYPE_CHECKING:
    from rameau_skos._mapping.summary import Summary

_NOTICES_SHOWN = 10


def note_line(text: object) -> str:
    return tr("Note: {text}", text=text)


def damage_lines(summary: "Summary") -> Iterator[str]:
    return (tr("Left out: {problem}", problem=problem) for problem in summary.damaged)


def reading_lines(summary: "Summary", *, of_catalogue: bool = False) -> Iterator[str]:
    yield from map(note_line, summary.notices[:_NOTICES_SHOWN])
    if (more := len(summary.notices) - _NOTICES_SHOWN) > 0:
        yield note_line(tr_plural(more, "{count:,} more, which --summary FILE.json lists."))
    if not summary.read:
        return
    from rameau_skos._mapping.summary import skipped_lines

    converted, skipped = summary.converted, sum(summary.skipped.values())
    damaged = summary.read - converted - skipped
    used = (
        tr_plural(converted, "{count:,} examined")
        if of_catalogue
        else tr_plural(converted, "{count:,} converted")
    )
    fates = _listed(
        (converted, used),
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


def graph_lines(summary: "Summary") -> Iterator[str]:
    deprecated, references = summary.deprecated, summary.general_references
    written = _listed(
        (summary.concepts, amounts.concepts(summary.concepts)),
        (
            deprecated,
            tr_plural(deprecated, "{count:,} deprecated concept", "{count:,} deprecated concepts"),
        ),
        (
            references,
            tr_plural(references, "{count:,} general reference", "{count:,} general references"),
        ),
        (summary.stubs, amounts.stubs(summary.stubs)),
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
    concepts, stubs = amounts.concepts(counts["concepts"]), amounts.stubs(counts["stubs"])
    yield tr_plural(
        counts["deprecated"],
        "Published version {version} in {folder}: {concepts}, {stubs} and {count:,} deprecated.",
        version=manifest["version"],
        folder=folder,
        concepts=concepts,
        stubs=stubs,
    )
