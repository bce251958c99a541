"""Writes a bibliographic record and its subjects as triples."""

import hashlib
from collections import namedtuple
from operator import itemgetter

from rameau_skos._linking.links import CANDIDATES_SHOWN, TOPIC_ROLES, Link, Linked
from rameau_skos._mapping.periods import describe_period, years
from rameau_skos._mapping.resource import list_cells
from rameau_skos._model.catalogue import Bibliographic, Role, Subject
from rameau_skos._model.periods import years_in
from rameau_skos._rdf.terms import (
    DCTERMS,
    MADS,
    PREFIXES,
    RS,
    TRUE,
    TYPE,
    XSD,
    Description,
    Literal,
    Statement,
    integer,
)

_TYPES: dict[Role, str] = {
    "head": MADS + "Geographic",
    "name": MADS + "Name",
    "topic": MADS + "Topic",
    "place": MADS + "Geographic",
    "period": MADS + "Temporal",
    "form": MADS + "GenreForm",
    "missing": MADS + "SimpleType",
    "continent": MADS + "Continent",
    "country": MADS + "Country",
    "state": MADS + "State",
    "county": MADS + "County",
    "city": MADS + "City",
    "quarter": MADS + "CitySection",
    "venue": RS + "Venue",
    "feature": MADS + "Area",
    "space": MADS + "ExtraterrestrialArea",
}
_LABEL = MADS + "authoritativeLabel"
_LANGUAGES = "http://id.loc.gov/vocabulary/iso639-2/"
_Element = namedtuple("Element", "role text number key positions number_position")  # type: ignore[name-match]
_Subject = namedtuple(  # type: ignore[name-match]
    "Subject",
    "format elements system is_rameau subfield_codes indicators is_iconographic complements "
    "locations typed_positions",
)


def prefixes(base: str) -> dict[str, str]:
    usual = {name: PREFIXES[name] for name in ("dcterms", "madsrdf", "rdf", "rs", "xsd")}
    return usual | {"bnf": "http://data.bnf.fr/ark:/12148/", "subject": f"{base}subject/"}


def digest(*content: object) -> str:
    return hashlib.sha256(repr(content).encode()).hexdigest()[:20]


def as_digested(subject: Subject) -> _Subject:
    """Return a subject in the fixed form that IRIs are made from, so that they last."""
    elements = tuple(
        _Element(role, text, n.text, n.key, at, n.position)
        if numbers and (n := numbers[0])
        else _Element(role, text, None, None, at, None)
        for role, text, at, numbers, _ in subject.elements
    )
    code = subject.citing.code
    is_rameau = None if code is None else code in ("rameau", "ram")
    return _Subject(subject.format, elements, subject.system, is_rameau, *subject[4:10])


def subject_iri(linked: Linked, base: str) -> str:
    """Make an IRI from all that is said of a subject, so that its records share one node."""
    subject = as_digested(linked.subject)
    elements = [(role, text, number) for role, text, number, *_ in subject.elements]
    links = [
        (k.start, k.size, k.uri, k.method, sorted(_candidate_uris(k))) for k in _stated(linked)
    ]
    codes = (subject.system, subject.is_rameau, subject.subfield_codes, subject.indicators)
    rest = (*codes, subject.is_iconographic, subject.complements, subject.locations)
    # Years count only where the text does not give them, so that other subjects keep their IRIs.
    spans = [e.span for e in linked.subject.elements if e.span and e.span != years_in(e.text)]
    return f"{base}subject/{digest(subject.format, elements, rest, links, *spans)}"


def _stated(linked: Linked) -> tuple[Link, ...]:
    """Return the links that the graph states. If two cover an element, the later one counts."""
    return linked.links if linked.subject.is_place_subject else linked.all_links


def _candidate_uris(link: Link) -> list[str]:
    return [] if link.uri else [each.concept.uri for each in link.candidates[:CANDIDATES_SHOWN]]


def statements_for(linked: Linked, iri: str) -> list[Statement]:
    """Return the statements that a record gains by having this subject."""
    head = linked.head
    statements: list[Statement] = [(DCTERMS + "subject", head.uri)] if head and head.uri else []
    for link in linked.all_links:
        if not (link.uri and link.is_of_its_kind):
            continue
        if link.role == "place":
            statements.append((RS + "subdivisionPlace", link.uri))
        elif linked.with_topics and link.start and link.role in TOPIC_ROLES:
            statements.append((RS + "subdivisionConcept", link.uri))
    return [*statements, (f"{RS}{_sort_of(linked.subject)}Subject", iri)]


def _sort_of(subject: Subject) -> str:
    """Tell whether a place is the subject's head, a subdivision, or nowhere in it."""
    if subject.is_place_subject:
        return "place"
    return "subdivided" if any(each.role == "place" for each in subject.elements) else "topical"


def describe_record(record: Bibliographic, of_subjects: list[Statement]) -> list[Statement]:
    statements: list[Statement] = [(TYPE, DCTERMS + "BibliographicResource")]
    if record.title:
        statements.append((DCTERMS + "title", Literal(record.title)))
    if record.number:
        statements.append((DCTERMS + "identifier", Literal(record.number)))
    if year := record.issued:
        datatype = XSD + "gYear" if year.isdigit() else None
        statements.append((DCTERMS + "issued", Literal(year, None, datatype)))
    statements += [(DCTERMS + "language", _LANGUAGES + code) for code in record.languages]
    if record.whole:
        statements.append((DCTERMS + "isPartOf", record.whole))
    return statements + sorted(dict.fromkeys(of_subjects), key=itemgetter(0))


def period_node(text: str, base: str) -> Description:
    """Describe a period that is a subject on its own. Its records share the node."""
    iri = f"{base}subject/{digest('period', text)}"
    return Description(iri, describe_period(Literal(text), years_in(text)))


def describe_subject(linked: Linked, iri: str) -> list[Description]:
    """Describe a subject, its components, and the cells of the MADS list of those."""
    subject = linked.subject
    # The names in a hierarchy, and the headings of other vocabularies, can be in any language.
    language = None if subject.is_hierarchy else linked.language or None
    parts = []
    for rank, element in enumerate(subject.elements, 1):
        statements: list[Statement] = [(TYPE, _TYPES[element.role]), (RS + "rank", integer(rank))]
        if element.text:
            statements.append((_LABEL, Literal(element.text, language)))
        if element.number:
            statements.append((RS + "numberAsTyped", Literal(element.number.text)))
        parts.append(Description(f"{iri}-{rank}", statements + years(element.span)))
    links = {at: k for k in _stated(linked) for at in range(k.start, k.start + k.size)}
    for at, link in links.items():
        if link.uri:
            parts[at].statements.append((RS + "authority", link.uri))
            parts[at].statements.append((RS + "linkedBy", f"{RS}By{link.method}"))
        else:
            parts[at].statements.extend((RS + "candidate", uri) for uri in _candidate_uris(link))

    own: list[Statement] = [(TYPE, f"{RS}{_sort_of(subject).title()}Subject")]
    is_listed = len(parts) > (0 if subject.is_hierarchy else 1)
    if is_listed:
        own.append(
            (TYPE, MADS + ("HierarchicalGeographic" if subject.is_hierarchy else "ComplexSubject"))
        )
    own.append((_LABEL, Literal(subject.label, language)))
    if subject.system:
        own.append((RS + "subjectSystem", Literal(subject.system)))
    if subject.is_iconographic:
        own.append((RS + "isIconographic", TRUE))
    for text in subject.complements:
        own.append((RS + "headingComplement", Literal(text)))
    for text in subject.locations:
        own.append((RS + "locationInDocument", Literal(text)))
    own += [(RS + "component", part.subject) for part in parts]
    if not is_listed:
        return [Description(iri, own), *parts]
    cells = [f"{iri}-list-{rank}" for rank in range(1, len(parts) + 1)]
    own.append((MADS + "componentList", cells[0]))
    return [Description(iri, own), *parts, *list_cells(cells, [part.subject for part in parts])]
