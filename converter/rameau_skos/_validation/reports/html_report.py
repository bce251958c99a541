"""One page with nothing outside it, which a cataloguer can filter."""

from collections.abc import Iterator
from pathlib import Path

from rameau_skos._model.identifiers import DRAFTS
from rameau_skos._rdf.iris import is_web_address
from rameau_skos._support.plain_text import printable
from rameau_skos._support.templates import templates_in
from rameau_skos._validation.outcome import Outcome
from rameau_skos._validation.reports.folding import Folding
from rameau_skos._validation.reports.wording import (
    Words,
    field_address,
    fixed_by,
    marked_field,
    value_beside_field,
)
from rameau_skos._validation.rules import SEVERITIES, ids_with
from rameau_skos._validation.traits import Trait


def render(outcome: Outcome, *, show_all: bool = False) -> Iterator[str]:
    environment = templates_in(Path(__file__).parent)
    environment.filters.update(
        printable=printable,
        shown_value=value_beside_field,
        fixed_by=fixed_by,
        marked=marked_field,
        field_address=field_address,
    )
    environment.tests.update(
        web_address=lambda uri: is_web_address(uri) and not uri.startswith(DRAFTS)
    )
    return environment.get_template("report.html").generate(
        report=outcome,
        folding=Folding(outcome, show_all=show_all),
        hides_unchecked=_hides_unchecked(outcome),
        words=Words(outcome),
        language=outcome.language,
        severities={name: outcome.count(name) for name in SEVERITIES},
        totals=outcome.count_by_rule,
    )


def _hides_unchecked(outcome: Outcome) -> bool:
    """Tell whether the verdict counts unchecked places that the report does not list."""
    unchecked = any(count for name, count in outcome.checked.items() if name.endswith("unchecked"))
    are_listed = any(rule.id in ids_with(Trait.ON_TO_LIST_UNCHECKED) for rule in outcome.rules)
    return bool(unchecked) and not are_listed
