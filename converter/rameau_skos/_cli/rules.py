"""rameau-skos rules"""

from pathlib import Path

import click

from rameau_skos._cli import shared


@click.command(short_help="List the rules, explain one, or export their shapes.")
@click.argument("name", metavar="[RULE]", required=False)
@click.option(
    "--export", type=shared.FILE, help="Write all the shapes as one Turtle file; - prints."
)
@click.option("--markdown", is_flag=True, help="Print the rule reference of the manual.")
@click.option("--lang", type=click.Choice(["en", "fr"]), default="en", help="The list's language.")
def rules(name: str | None, export: Path | None, markdown: bool, lang: str) -> None:
    """List the rules, or those of a group, or explain one rule."""
    from rameau_skos._validation import rules as catalogue
    from rameau_skos._validation.reports import rulebook

    if export and (name or markdown):
        raise click.UsageError("--export writes all the shapes: give it no RULE and no --markdown.")
    known = catalogue.builtin_rules()
    chosen = catalogue.named(known, [name]) if name else known
    if export:
        lines = [catalogue.exported().rstrip()]
    elif markdown:
        lines = list(rulebook.manual_page(chosen))
    elif len(chosen) == 1:
        lines = list(rulebook.explanation(chosen[0]))
    else:
        lines = list(rulebook.listing(chosen, lang))[:-1]
    path = None if export == Path("-") else export
    shared.check_destinations([], path)
    with shared.destination(path) as file:
        file.write("\n".join([*lines, ""]).encode())
