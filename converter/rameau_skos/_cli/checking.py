"""The commands that deal with the rules: validate, fix and rules."""

from collections import Counter
from pathlib import Path
from typing import IO, Any

import click

import rameau_skos
from rameau_skos._api.summary_lines import note_line
from rameau_skos._cli.invocation import Ending, Invocation, Names, command, sources_of
from rameau_skos._support.errors import UsageError
from rameau_skos._support.language import tr

_STDOUT = Path("-")


@command(short_help="Check records or SKOS against the rules.")
def validate(
    call: Invocation, inputs: Names, sample: bool, authorities: Names = (), **options: Any
) -> Ending:
    """Check authority records, or SKOS in any RDF syntax, against the rules.

    INPUT is a file, a folder, - for standard input, or an archive of these. "rameau-skos rules"
    lists the rules. Nothing is fetched.
    """
    sources, known = sources_of(inputs, sample), _authorities_for(inputs, authorities)
    report = call.api(rameau_skos.validate, sources, authorities=known, **options)
    call.tell_problems(report.summary)
    call.tell(*map(note_line, report.notes))
    # Nobody expects them of other people's SKOS, unless they are asked for.
    are_expected = report._outcome.is_of_authority_file or options.get("select")
    if report.not_applicable and not report.checked["records"] and are_expected:
        call.tell(tr("Note: The cataloguing rules need records, or a --profile audit dump."))
    if "output" not in options:
        show_all = options["show_all"]
        report.write(call.stdout(), options.get("format"), abridged=not show_all, show_all=show_all)
    # The text report ends with these words itself.
    if "output" in options or options.get("format", "text") != "text":
        call.tell(report)
    content = report.summary.as_dict() | report.as_dict(findings=False)
    return Ending(content, is_faulty=not report.passed)


@command(short_help="Mend records or SKOS.")
def fix(
    call: Invocation,
    inputs: Names,
    sample: bool,
    dry_run: bool,
    output: Path | None = None,
    authorities: Names = (),
    **options: Any,
) -> Ending:
    """Mend what "validate" finds, in authority records or in SKOS.

    Records come back in their own dialect, carrier and character set. "rameau-skos rules" marks
    the rules that have a fix. The input is replaced only if -o names it.
    """
    if bool(output) == dry_run:
        raise UsageError(tr("Give either -o FILE, to write the result, or --dry-run, to see it."))
    sources, known = sources_of(inputs, sample), _authorities_for(inputs, authorities)
    destination = call.stdout() if output == _STDOUT else output
    fixed = call.api(rameau_skos.fix, sources, output=destination, authorities=known, **options)
    if dry_run:
        click.echo(fixed.diff().encode(), nl=False)

    report, by_rule = fixed.report, Counter(change.rule for change in fixed.changes)
    call.warn(*(tr("Not checked: {problem}", problem=each) for each in report.summary.damaged))
    call.tell_notices(report.summary)
    call.tell(
        *(f"{count:7}  {rule}" for rule, count in by_rule.most_common()),
        tr("Would make {fixed}", fixed=fixed) if dry_run else tr("Made {fixed}", fixed=fixed),
        tr("After them:"),
    )
    call.conclude(report, *map(note_line, fixed.notes))
    content = report.summary.as_dict() | report.as_dict(findings=False) | {"changes": by_rule}
    return Ending(content, is_faulty=not report.passed)


def _authorities_for(drafts: Names, authorities: Names) -> list[Path | IO[bytes]] | None:
    if "-" in drafts and "-" in authorities:
        raise UsageError(tr("Standard input can hold the drafts or the authorities, not both."))
    return sources_of(authorities) if authorities else None


@command(short_help="List the rules, explain one, or export their shapes.")
def rules(
    call: Invocation, name: str | None, markdown: bool, export: Path | None = None, **options: Any
) -> Ending:
    """List the rules, or those of a group, or explain one rule, as the settings leave them."""
    from rameau_skos._api.listing_rules import list_rules
    from rameau_skos._api.validating import validation_for

    of_link = {
        key.removeprefix("link_"): options.pop(key) for key in [*options] if key.startswith("link_")
    }
    destination = call.stdout() if export == _STDOUT else export
    validations = validation_for(**options), validation_for(**of_link)
    list_rules(*validations, name, destination, None if export else call.stdout(), markdown)
    return Ending()
