"""States the facts about a subject field that the rules judge."""

from collections.abc import Callable, Iterator

from rameau_skos._linking.decisions import cited
from rameau_skos._linking.links import CANDIDATES_SHOWN, TOPIC_ROLES, Link, Linked
from rameau_skos._mapping.resource import texts
from rameau_skos._model.name_keys import spelling_key
from rameau_skos._rdf.terms import RS, TRUE, TYPE, Description, Literal, Statement

SUBJECT_FIELD, ELEMENT, PREVIOUS = RS + "subjectField", RS + "element", RS + "previous"

# The field's own statements, then those of each of `Linked.all_links`.
FieldFacts = tuple[tuple[Statement, ...], ...]


def of_link(link: Link, is_judged: bool, with_topics: bool) -> tuple[Statement, ...]:
    facts = _of_judged_link(link, with_topics) if is_judged else _of_neighbour(link)
    return (RS + "role", Literal(link.role)), *facts


def facts_of(
    linked: Linked,
    document_type: str | None,
    of_link: Callable[[Link, bool, bool], tuple[Statement, ...]] = of_link,
) -> FieldFacts:
    """State the facts of a field. A caller with many fields can pass a cache of `of_link`."""
    subject = linked.subject
    has_unread_number = any(link.number and not link.is_by_number for link in linked.links)
    stated = texts(
        text=subject.label,
        subfieldCodes=subject.subfield_codes,
        indicator=subject.indicators,
        subjectSystem=subject.system,
        documentType=document_type,
        numberForm=linked.right_number if has_unread_number else None,
    )
    codes = [(RS + "subfieldCode", Literal(code)) for code in sorted(set(subject.subfield_codes))]
    own = (TYPE, RS + subject.format), *stated, *codes
    return own, *[of_link(k, linked.is_judged(k), linked.with_topics) for k in linked.all_links]


def _of_neighbour(link: Link) -> Iterator[Statement]:
    """State only whether a place may follow, which is all that matters of an unjudged link."""
    if link.concept and link.concept.geographic_use and not link.is_foreign:
        yield RS + "authorityHeading", Literal(link.concept.label)
        yield RS + "authorityGeographicUse", link.concept.geographic_use


def _of_judged_link(link: Link, with_topics: bool) -> Iterator[Statement]:
    yield from texts(text=link.text, numberAsTyped=link.number and link.number.text)
    if with_topics and link.role in TOPIC_ROLES:
        yield RS + "needsAuthority", TRUE
    if link.method:
        yield RS + "linkedBy", f"{RS}By{link.method}"
    if link.candidates:
        names = [cited(c.concept) for c in link.candidates[:CANDIDATES_SHOWN]]
        more = len(link.candidates) - len(names)
        yield RS + "candidateList", Literal(" | ".join(names) + (f" | +{more}" if more else ""))
    if link.has_unknown_number:
        yield RS + "numberIsUnknown", TRUE
    if link.is_left_unlinked or (link.covered_by == "known" and not link.uri):
        yield RS + "needsNoAuthority", TRUE
    if not (concept := link.concept):
        return
    yield from texts(authorityHeading=link.heading)
    if concept.is_deprecated:
        yield RS + "authorityIsWithdrawn", TRUE
    if link.is_foreign:
        return  # its own vocabulary says how it is spelt, and where it can stand
    kind = "TopicOrPeriod" if concept.kind == "Topic" and concept.may_be_period else concept.kind
    yield from texts(authorityKind=kind)
    if link.is_by_number:
        yield RS + "spellingAsTyped", Literal(spelling_key(link.text))
        for spelling in link.right_spellings():
            yield RS + "authorisedSpelling", Literal(spelling)
    elif link.method == "Heading" and _form_differs(link):
        yield RS + "formDiffers", TRUE
    if concept.head_use:
        yield RS + "authorityHeadUse", concept.head_use
    if concept.geographic_use:
        yield RS + "authorityGeographicUse", concept.geographic_use


def _form_differs(link: Link) -> bool:
    """Tell whether a heading is written wrongly, but for a mere slip that we can correct."""
    if link.is_written_right:
        return False
    return bool(link.subdivision_forms) or not link.parts_to_write()


def describe(facts: FieldFacts, iri: str) -> list[Description]:
    """Describe a field, and then each of its links as an `rs:element`."""
    field, *links = facts
    iris = [f"{iri}-{rank}" for rank in range(1, len(facts))]
    nodes = [Description(name, list(link)) for name, link in zip(iris, links, strict=True)]
    for node, previous in zip(nodes[1:], iris, strict=False):
        node.statements.append((PREVIOUS, previous))
    return [Description(iri, [*field, *((ELEMENT, name) for name in iris)]), *nodes]
