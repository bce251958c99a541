"""rameau-skos rules"""

from pathlib import Path
from typing import Any

import click

import rameau_skos
from rameau_skos._cli import shared


@click.command(short_help="List the rules, explain one, or export their shapes.")
@click.argument("name", metavar="[RULE]", required=False)
@click.option(
    "--export", type=shared.FILE, help="Write all the shapes as one Turtle file; - prints."
)
@click.option("--markdown", is_flag=True, help="Print the rule reference of the manual.")
def rules(name: str | None, export: Path | None, **flags: Any) -> None:
    """List the rules, or those of a group, or explain one rule."""
    if export:
        rameau_skos.rules(
            name, export=shared.or_stdout(None if export == Path("-") else export), **flags
        )
    else:
        rameau_skos.rules(name, output=shared.or_stdout(None), **flags)
