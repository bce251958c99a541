"""The facts about a subject field that the rules judge."""

from collections.abc import Iterator

from rameau_skos._linking.links import Link, Linked
from rameau_skos._linking.subject_triples import CANDIDATES_SHOWN
from rameau_skos._mapping.resource import texts
from rameau_skos._rdf.terms import RS, TRUE, TYPE, Description, Literal, Statement
from rameau_skos._vocabulary.matching.keys import spelling

# The shapes may show these texts and test two of them for equality, but not look inside them.
WORDS = frozenset(
    RS + name
    for name in (
        *("text", "subjectSystem", "numberAsTyped", "candidateList", "authorityHeading"),
        *("spellingAsTyped", "authorisedSpelling"),
    )
)

# The field's own statements, then those of each of its links.
Facts = tuple[tuple[Statement, ...], ...]


def facts_of(linked: Linked, document_type: str | None) -> Facts:
    subject = linked.subject
    field = (
        (TYPE, RS + subject.format),
        *texts(
            text=subject.label,
            subfieldCodes=subject.subfield_codes,
            indicator=subject.indicators,
            subjectSystem=subject.system,
            documentType=document_type,
        ),
    )
    return field, *(tuple(_link(link)) for link in linked.links)


def _link(link: Link) -> Iterator[Statement]:
    yield RS + "role", Literal(link.role)
    yield from texts(text=link.text, numberAsTyped=link.number)
    if link.method:
        yield RS + "linkedBy", f"{RS}By{link.method}"
    if link.candidates:
        names = [f"{c.label} [{c.identifier or c.uri}]" for c in link.candidates[:CANDIDATES_SHOWN]]
        more = len(link.candidates) - len(names)
        yield RS + "candidateList", Literal(" | ".join(names) + (f" | +{more}" if more else ""))
    if not (concept := link.concept):
        return
    yield from texts(authorityKind=concept.kind, authorityHeading=concept.label)
    if link.is_by_number:
        yield RS + "spellingAsTyped", Literal(spelling(link.text))
        for heading in filter(None, (concept.label, concept.as_the_bnf_exports_it())):
            yield RS + "authorisedSpelling", Literal(spelling(heading))
    if concept.is_deprecated:
        yield RS + "authorityIsWithdrawn", TRUE
    if concept.head_use:
        yield RS + "authorityHeadUse", concept.head_use
    if concept.geographic_use:
        yield RS + "authorityGeographicUse", concept.geographic_use


def describe(facts: Facts, iri: str) -> list[Description]:
    field, *links = facts
    iris = [f"{iri}-{rank}" for rank in range(1, len(facts))]
    nodes = [Description(name, list(link)) for name, link in zip(iris, links, strict=True)]
    for node, previous in zip(nodes[1:], iris, strict=False):
        node.statements.append((RS + "previous", previous))
    return [Description(iri, [*field, *((RS + "element", name) for name in iris)]), *nodes]
