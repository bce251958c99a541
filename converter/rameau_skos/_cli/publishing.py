"""The commands that lead to a release: convert, align, publish, diff and push."""

import os
from collections.abc import Iterable
from dataclasses import asdict
from pathlib import Path
from typing import Any

import rameau_skos
from rameau_skos._api.summary_lines import damage_lines, graph_lines, reading_lines
from rameau_skos._cli.invocation import Ending, Invocation, Names, command, sources_of
from rameau_skos._support.language import tr, tr_plural


@command(short_help="Convert authority records to SKOS.")
def convert(
    call: Invocation, inputs: Names, sample: bool, output: Path | None = None, **options: Any
) -> Ending:
    """Convert place authorities in INTERMARC, UNIMARC or MARC 21 to SKOS.

    INPUT is a file, a folder, - for standard input, or an archive of these. Its carrier,
    dialect and encoding are told from its content. RDF or a release is written again as it is.
    """
    from rameau_skos._api.vocabulary import dump_format_for

    sources = sources_of(inputs, sample)
    with call.api(rameau_skos.convert, sources, output=output or call.stdout(), **options) as made:
        summary = made.summary
    call.tell_problems(summary)
    call.tell(*reading_lines(summary))
    if dump_format_for(output, options.get("to")) == "geojson":
        call.tell(tr("GeoJSON holds only those with coordinates, of which align can find more."))
    if options.get("profile") == "audit":
        call.tell(tr("The audit profile holds confidential notes: do not publish it."))
    call.tell(*graph_lines(summary))
    return Ending(summary.as_dict(), is_faulty=bool(summary.damaged))


@command(short_help="Propose matches with GeoNames or another vocabulary.")
def align(
    call: Invocation, inputs: Names, sample: bool, output: Path | None = None, **options: Any
) -> Ending:
    """Propose matches for the places of INPUT, offline, and write them as SSSOM.

    Review them, then give the file to convert or publish with --alignments.
    """
    sources = sources_of(inputs, sample)
    # Those that have been reviewed are not to be written over, and the first run has none yet.
    options["alignments"] = [path for path in options.get("alignments", []) if path.exists()]
    alignment = call.api(rameau_skos.align, sources, output=output or call.stdout(), **options)
    for summary in alignment.summaries:
        call.warn(*damage_lines(summary))
        call.tell(*reading_lines(summary) if summary.skipped else ())
    # Most are about links and matches that a dump would lack, which is for convert to say.
    notices = _notices_of(alignment.summaries)
    if notices:
        call.tell(
            tr_plural(
                len(notices),
                "--summary FILE.json lists {count:,} note on reading the input.",
                "--summary FILE.json lists {count:,} notes on reading the input.",
            )
        )
    if alignment.candidates and "candidates" not in options:
        call.tell(tr("--candidates FILE lists what the places left open could be."))
    call.tell(alignment)
    return Ending(
        alignment.summaries[0].as_dict() | alignment.as_dict() | {"notices": notices},
        is_faulty=any(summary.damaged for summary in alignment.summaries),
    )


@command(short_help="Write a release folder, ready for a web server.")
def publish(call: Invocation, inputs: Names, sample: bool, **options: Any) -> Ending:
    """Validate records or SKOS, and write them as a release: dumps, exports and a description."""
    release = call.api(rameau_skos.publish, sources_of(inputs, sample), **options)
    summary = release.report.summary
    call.tell_problems(summary)
    call.tell(*reading_lines(summary), release)
    return Ending(
        summary.as_dict() | {"release": release.manifest}, is_faulty=bool(summary.damaged)
    )


@command(short_help="Compare two releases, dumps or sets of records.")
def diff(
    call: Invocation, old: str, new: str, output: Path | None = None, **options: Any
) -> Ending:
    """Tell what changed from OLD to NEW. Each is a release folder, a dump or records."""
    sources = sources_of([old, new])
    changes = call.api(rameau_skos.diff, *sources, output=output, **options)
    for summary in changes.summaries:
        call.remark_on(summary)
    if not output:
        changes.write(call.stdout(), options.get("format"), graph=options.get("graph"))
    # The text ends with this line itself.
    if output or options.get("format", "text") != "text":
        call.tell(changes)
    return Ending(
        changes._comparison.overview() | {"notices": _notices_of(changes.summaries)},
        is_faulty=any(summary.damaged for summary in changes.summaries),
    )


def _notices_of(summaries: "Iterable[rameau_skos.Summary]") -> list[dict[str, Any]]:
    return [asdict(notice) for summary in summaries for notice in summary.notices]


@command(short_help="Load a release into a triplestore.")
def push(call: Invocation, folder: Path, **options: Any) -> Ending:
    """Replace one named graph by a release, through the SPARQL Graph Store Protocol.

    Credentials, for Basic or Digest, come from RAMEAU_SKOS_USER and RAMEAU_SKOS_PASSWORD.
    """
    user, password = os.environ.get("RAMEAU_SKOS_USER"), os.environ.get("RAMEAU_SKOS_PASSWORD", "")
    call.tell(call.api(rameau_skos.push, folder, user=user, password=password, **options))
    return Ending()
