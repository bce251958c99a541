"""Gives the periods in a catalogue's subjects their years."""

from rameau_skos._linking.links import Linked
from rameau_skos._model.periods import OPEN_END, Moment, TimeSpan, years_among, years_in
from rameau_skos._vocabulary.concepts import StoredConcept, periods_of
from rameau_skos._vocabulary.matching.lexicon import Lexicon


def with_years(linked: Linked, lexicon: Lexicon) -> Linked:
    """Date each period by its key, or by its text, or else by the authority that it names."""
    elements = list(linked.subject.elements)
    for at, element in enumerate(elements):
        if element.role != "period" or element.span:
            continue
        if not (span := years_in(element.text)):
            links = (link for link in linked.links if link.start <= at < link.start + link.size)
            cited = [link.concept for link in links if link.concept]
            span = _years_of(element.text, [*cited, *lexicon.labelled(element.text)], lexicon)
        elements[at] = element._replace(span=span)
    return linked._replace(subject=linked.subject._replace(elements=tuple(elements)))


def without_years(linked: Linked) -> tuple[str, ...]:
    elements = linked.subject.elements
    return tuple([each.text for each in elements if each.role == "period" and not each.span])


def _years_of(text: str, concepts: list[StoredConcept], lexicon: Lexicon) -> TimeSpan | None:
    for concept in concepts:
        for label, start, end in periods_of(lexicon.index.block(concept.uri)):
            if (start or end) and (label == text or not concept.is_subdivided):
                return Moment(start or -OPEN_END), Moment(end or OPEN_END)
        # A UNIMARC record has no key, and does not even say that it is a period's.
        if (
            concept.may_be_period
            and not concept.is_subdivided
            and (span := years_among(concept.variants))
        ):
            return span
    return None
