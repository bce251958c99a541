"""The years of a period as statements, for a concept and for a catalogue's subject alike."""

from collections import Counter
from contextlib import suppress
from datetime import date

from rameau_skos._mapping.resource import day
from rameau_skos._model.periods import (
    OPEN_END,
    Moment,
    TimeSpan,
)
from rameau_skos._rdf.terms import DCAT, DCTERMS, LABEL, RS, TRUE, TYPE, Literal, Statement, integer
from rameau_skos._support.language import Message, plural_message

_TEXTS_SHOWN = 5


def describe_period(label: Literal, span: TimeSpan | None) -> list[Statement]:
    return [(TYPE, DCTERMS + "PeriodOfTime"), (LABEL, label), *years(span)]


def years(span: TimeSpan | None) -> list[Statement]:
    return _end("start", span[0]) + _end("end", span[1]) if span else []


def _end(name: str, moment: Moment) -> list[Statement]:
    if abs(moment.year) == OPEN_END:
        return [(f"{RS}{name}IsOpen", TRUE)]
    statements: list[Statement] = [(f"{RS}{name}Year", integer(moment.year))]
    if moment.month and moment.day:
        # RDF tools disagree on dates before year 1, and refuse the Julian leap days.
        with suppress(ValueError):
            statements.append(
                (f"{DCAT}{name}Date", day(date(moment.year, moment.month, moment.day)))
            )
    return statements


def undated_note(periods: Counter[str]) -> Message:
    """Count the periods that have no years, and name the commonest."""
    ranked = sorted(periods, key=lambda text: (-periods[text], text))
    named = [f"{text} ({periods[text]})" for text in ranked[:_TEXTS_SHOWN]]
    return plural_message(
        periods.total(),
        "{count:,} period has no years, in its text or in a record at hand: {periods}",
        "{count:,} periods have no years, in their text or in a record at hand: {periods}",
        periods=", ".join(named + ["…"] * (len(ranked) > _TEXTS_SHOWN)),
    )
