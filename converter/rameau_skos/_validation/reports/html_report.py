"""One page with nothing outside it, which a cataloguer can filter."""

from collections.abc import Iterator
from pathlib import Path

from jinja2 import Environment, FileSystemLoader, StrictUndefined

from rameau_skos._model.identifiers import DRAFTS
from rameau_skos._rdf.iris import is_web_address
from rameau_skos._support import amounts
from rameau_skos._support.language import tr
from rameau_skos._support.plain_text import printable
from rameau_skos._validation.outcome import Outcome
from rameau_skos._validation.reports.folding import Folding
from rameau_skos._validation.reports.wording import (
    Words,
    field_address,
    fixed_by,
    marked_field,
    value_beside_field,
)
from rameau_skos._validation.rules import SEVERITIES


def render(outcome: Outcome, *, show_all: bool = False) -> Iterator[str]:
    environment = Environment(
        loader=FileSystemLoader(Path(__file__).parent),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    environment.filters.update(
        printable=printable,
        shown_value=value_beside_field,
        fixed_by=fixed_by,
        marked=marked_field,
        field_address=field_address,
    )
    environment.globals.update(_=tr, amounts=amounts)
    environment.tests.update(
        web_address=lambda uri: is_web_address(uri) and not uri.startswith(DRAFTS)
    )
    return environment.get_template("report.html").generate(
        report=outcome,
        findings=Folding(outcome, show_all=show_all).findings(),
        words=Words(outcome),
        language=outcome.language,
        severities={name: outcome.count(name) for name in SEVERITIES},
        totals=outcome.count_by_rule,
    )
