"""The commands that look places up in the authorities: link and reconcile."""

from collections.abc import Callable
from pathlib import Path
from typing import Any, TypeVar

import rameau_skos
from rameau_skos._api.summary_lines import damage_lines
from rameau_skos._cli.invocation import Ending, Invocation, Names, command, sources_of
from rameau_skos._cli.options import VOCABULARY_SETTINGS
from rameau_skos._support.errors import UsageError
from rameau_skos._support.language import tr

_Result = TypeVar("_Result")


@command(short_help="Link a catalogue's place subjects to the concepts.")
def link(call: Invocation, inputs: Names, **options: Any) -> Ending:
    """Link the places in the subjects of bibliographic records to authorities, and check them.

    With --topics, link their topics, periods and forms too.

    BIB is a file, a folder, - for standard input, or an archive of these, in INTERMARC, UNIMARC
    or MARC 21. --from, --dialect and --encoding apply to it, and not to the authorities.
    """
    from rameau_skos._api.destinations import changes_beside

    if "write_marc" in options:
        call.protect(options.setdefault("changes", changes_beside(options["write_marc"])))
    links = _with_authorities(call, rameau_skos.link, inputs, _keeps_graph=False, **options)

    report, overview = links.report, links.report.as_dict(findings=False)
    call.tell_problems(report.summary)
    hints = []
    if any(overview["counts"].values()) and "report" not in options:
        hints.append(tr("--report FILE lists the findings."))
    unchecked = any(count for name, count in report.checked.items() if name.endswith("unchecked"))
    if unchecked and not options.get("list_unchecked"):
        hints.append(tr("--list-unchecked reports each unchecked element."))
    call.conclude(links, *hints)
    content = report.summary.as_dict()
    reading = {key: content[key] for key in ("read", "converted", "skipped", "notices")}
    return Ending(overview | reading | {"linked_by": links.linked_by}, is_faulty=not report.passed)


@command(short_help="Add the authority for each place name in a spreadsheet.")
def reconcile(call: Invocation, table: str, **options: Any) -> Ending:
    """Add the columns uri, heading, score and match to TABLE.

    TABLE is a CSV file, a workbook (.xlsx, .xls or .ods) or - for standard input. The result is
    CSV, or a workbook if -o ends in .xlsx.

    match is true where the name leads to one authority for certain. Any other is to be reviewed.
    """
    from rameau_skos._api.destinations import check_destinations

    # A workbook with other sheets is told as such, even if it is the input too.
    check_destinations([], options.get("output"))
    result = _with_authorities(call, rameau_skos.reconcile, table, **options)
    call.warn(*damage_lines(result.summary))
    if result.added_columns[0] != "uri":
        columns = ", ".join(result.added_columns)
        call.tell(tr("Note: the added columns are {columns}.", columns=columns))
    call.tell(result)
    summary = {"rows": len(result.rows), **result.counts}
    return Ending(summary, is_faulty=bool(result.summary.damaged))


def _with_authorities(
    call: Invocation,
    function: Callable[..., _Result],
    inputs: str | Names,
    *,
    sample: bool,
    cache: bool,
    authorities: Names = (),
    output: Path | None = None,
    **options: Any,
) -> _Result:
    """Open the authorities as the settings say, and call a function of the API with them."""
    from rameau_skos._api.linking import open_authorities

    names = [inputs] if isinstance(inputs, str) else inputs
    if not (authorities or sample):
        raise UsageError(tr("Name the places to link to: --authorities INPUT, or --sample."))
    if "-" in authorities and "-" in names:
        raise UsageError(
            tr("Standard input can hold the authorities or the other input, not both.")
        )
    places, sources = sources_of(authorities, sample), sources_of(names)
    conversion: Any = call.settings.values(VOCABULARY_SETTINGS)
    conversion |= {name: options[name] for name in ("base_uri", "source") if name in options}
    options.pop("source", None)
    destination = output or call.stdout()
    with (
        call.progress_line() as progress,
        open_authorities(places, conversion, cache, options["jobs"], progress) as vocabulary,
    ):
        source = sources[0] if isinstance(inputs, str) else sources
        return function(
            source, authorities=vocabulary, output=destination, progress=progress, **options
        )
