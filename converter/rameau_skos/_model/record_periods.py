"""The periods that an authority record is about."""

from rameau_skos._model.authority import Authority
from rameau_skos._model.heading import spell
from rameau_skos._model.periods import HeadingPeriod, TimeSpan, years_among, years_in


def periods_in(authority: Authority) -> tuple[HeadingPeriod, ...]:
    """Return the periods of a record's heading, the head first if the record is a period's."""
    heading = authority.heading
    if authority.kind != "Period" or (heading.periods and heading.periods[0].text == heading.entry):
        return heading.periods
    span = years_in(spell(heading.components()[0])) or _years_of_variants(authority)
    return HeadingPeriod(heading.entry, None, span), *heading.periods


def years_of_record(authority: Authority) -> TimeSpan | None:
    """Return the years of a record that a heading names as its period."""
    periods = periods_in(authority)
    return (periods[0].years if periods else None) or _years_of_variants(authority)


def _years_of_variants(authority: Authority) -> TimeSpan | None:
    return years_among(form.label for form in authority.variants if not form.is_subdivided)
