"""rameau-skos link"""

import gc
from collections.abc import Iterator
from contextlib import ExitStack
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

from rameau_skos._cli import shared, summary
from rameau_skos._support.errors import UsageError

if TYPE_CHECKING:
    from collections import Counter

    from rameau_skos._linking.rewriting import Rewriter

_METHODS = {
    "ByNumber": "by $3",
    "ByFormerNumber": "by the $3 of a replaced record",
    "ByUncheckedNumber": "by a $3 that is not among the authorities, and so unchecked",
    "ByHeading": "by heading",
    "ByVariant": "by variant",
    "ByHierarchy": "by name and larger places",
}


@click.command(short_help="Link a catalogue's place subjects to the concepts.")
@click.argument("inputs", metavar="BIB...", nargs=-1, required=True)
@click.option("--authorities", metavar="INPUT", multiple=True, help="Records, RDF or a release.")
@click.option("--sample", is_flag=True, help="Take the embedded sample as authorities.")
@shared.output_option
@shared.syntax_option
@click.option(
    "--profile",
    type=click.Choice(["full", "audit"]),
    default="full",
    help="audit adds the facts that the rules read.  [default: full]",
)
@click.option("--report", type=shared.FILE, help="Write the findings here.")
@click.option("--format", "name", type=shared.REPORT_FORMAT, help="[default: by --report]")
@click.option("--write-marc", type=shared.FILE, help="Write the catalogue back, corrected.")
@click.option("--changes", type=shared.FILE, help="Its changes.  [default: FILE.changes.csv]")
@click.option(
    "--assume-rameau/--no-assume-rameau",
    default=None,
    help="Take a field with no $2 for RAMEAU.  [default: yes]",
)
@click.option(
    "--uri-template",
    metavar="URI",
    help="Name the records that have no URI, as in 'https://example.org/book/{id}'.",
)
@shared.rule_options
@shared.detection_options
@shared.run_options
def link(
    inputs: tuple[str, ...],
    authorities: tuple[str, ...],
    sample: bool,
    output: Path | None,
    to: str | None,
    report: Path | None,
    name: str | None,
    write_marc: Path | None,
    changes: Path | None,
    carrier: str | None,
    encoding: str | None,
    config: Path | None,
    summary_file: Path | None,
    quiet: bool,
    **flags: Any,
) -> None:
    """Link the place subjects (607, 617) of bibliographic records to RAMEAU, and check them.

    BIB is a file, a folder, - for standard input, or gzip or zip of these, in INTERMARC or
    UNIMARC. --from, --dialect and --encoding apply to it, and not to the authorities.
    """
    from rameau_skos._api.report import Report
    from rameau_skos._cli.settings import Settings
    from rameau_skos._linking import subject_triples
    from rameau_skos._linking.linker import Linker, check_rules
    from rameau_skos._linking.rewriting import Rewriter
    from rameau_skos._mapping.inputs import Inputs
    from rameau_skos._mapping.options import Options
    from rameau_skos._marc.carriers.reader import open_sources, read_frames
    from rameau_skos._rdf import syntaxes
    from rameau_skos._support.files import replacing
    from rameau_skos._validation import reports
    from rameau_skos._validation.reports.text_report import count_lines
    from rameau_skos._validation.reports.wording import Words
    from rameau_skos._validation.validator import Validation
    from rameau_skos._vocabulary.concepts import facts_of
    from rameau_skos._vocabulary.matching.lexicon import Lexicon

    if not (authorities or sample):
        raise UsageError("Name the places to link to: --authorities INPUT, or --sample.")
    if "-" in inputs and "-" in authorities:
        raise UsageError("Standard input can hold the catalogue or the authorities, not both.")
    if (changes and not write_marc) or (name and not report):
        raise UsageError("--changes goes with --write-marc, and --format with --report.")
    sources, places = shared.sources_of(inputs, False), shared.sources_of(authorities, sample)
    if write_marc:
        changes = changes or write_marc.with_name(f"{write_marc.name}.changes.csv")
    outputs = (output, report, write_marc, changes, summary_file)
    shared.check_destinations(sources, *outputs)
    shared.check_destinations(places, *outputs, rdf_too=True)
    syntax, name = syntaxes.syntax_for(output, to), reports.format_for(report, name)

    settings = Settings(config)
    values = settings.section("link") | shared.given(**flags)
    assume_rameau = values.pop("assume_rameau", True)
    of_places = replace(Options(**settings.conversion()), profile="full", topics=True)
    options = Options(
        base_uri=of_places.base_uri,
        **{key: values.pop(key) for key in ("profile", "uri_template", "dialect") if key in values},
    )
    validation = Validation(**values)
    check_rules(validation)

    with ExitStack() as cleanup:
        # The remembered fields are many and hold no cycles, so searching them is wasted.
        cleanup.callback(gc.set_threshold, *gc.get_threshold())
        gc.set_threshold(2_000_000)
        with ExitStack() as reading:
            of_places = replace(of_places, ordered_parts=False)
            read = Inputs(places, of_places, reading, to="link to", progress=shared.progress(quiet))
            lexicon = Lexicon(facts_of(read))
        linker = Linker(
            lexicon,
            options,
            validation,
            cleanup,
            assume_rameau=assume_rameau,
            keeps_findings=bool(report),
        )
        opened, rewriter = open_sources(sources, encoding), None
        if write_marc and changes:
            files = [cleanup.enter_context(replacing(path)) for path in (write_marc, changes)]
            rewriter = Rewriter(write_marc, *files)
            opened = rewriter.copying(opened, carrier)
        # A spinner would tangle with a dump on the same terminal.
        items = shared.counted(read_frames(opened, carrier), "Linking", quiet=quiet or not output)
        with shared.destination(output) as file:
            prefixes = subject_triples.prefixes(options.base_uri)
            syntaxes.write(linker.descriptions(items, rewriter), syntax, prefixes, file)
        outcome = linker.report(read.summary.damaged)
        if report:
            Report(outcome).write(report, format=name)  # type: ignore[arg-type]

    lines = list(summary.damage_lines(outcome.summary))
    if not quiet:
        lines += [*summary.reading_lines(outcome.summary), *_link_lines(linker.counts)]
        lines += _change_lines(rewriter, write_marc, changes) if rewriter else ()
        lines += [*count_lines(outcome), *Words(outcome).conclusion()]
        lines += ["--report FILE lists the findings."] if outcome.tally and not report else []
    for line in lines:
        shared.say(line)
    if summary_file:
        content = outcome.summary.as_dict()
        reading_keys = ("read", "converted", "skipped", "notices")
        shared.write_json(
            summary_file,
            outcome.overview()
            | {key: content[key] for key in reading_keys}
            | {"linked_by": {method: linker.counts[method] for method in _METHODS}},
        )
    if not outcome.passed:
        click.get_current_context().exit(shared.Status.FAULTY_DATA)


def _link_lines(counts: "Counter[str]") -> Iterator[str]:
    yield (
        f"Place subjects: {counts['linked']:,} linked, {counts['unlinked']:,} unlinked, "
        f"{counts['other_vocabulary']:,} of another vocabulary."
    )
    yield from (
        f"  {counts[key]:,} linked {words}" for key, words in _METHODS.items() if counts[key]
    )


def _change_lines(rewriter: "Rewriter", path: Path | None, changes: Path | None) -> Iterator[str]:
    yield f"Corrected {summary.plural(rewriter.written, 'field')} in {path}: see {changes}."
    if rewriter.unwritten:
        yield (
            f"Note: {rewriter.unwritten:,} more could not be written in their record's character "
            "set, length or layout, and are listed there too."
        )
