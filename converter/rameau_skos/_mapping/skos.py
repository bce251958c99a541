"""The `skos` profile: labels, relations, notes and dates."""

from rameau_skos._mapping.naming import Names, catalogue_page
from rameau_skos._mapping.neighbours import Neighbours
from rameau_skos._mapping.resource import Resource, day
from rameau_skos._model.authority import Authority, NoteKind
from rameau_skos._model.heading import in_reading_order, spell
from rameau_skos._model.identifiers import control_number, official_iri
from rameau_skos._model.kinds import BNF_TOPICS
from rameau_skos._rdf.iris import is_web_address
from rameau_skos._rdf.terms import DCTERMS, LABEL, OWL, RDFS, SKOS, TRUE, TYPE, Literal, Statement

# Those that nearly every record has are spelt once.
_CONCEPT, _IN_SCHEME = SKOS + "Concept", SKOS + "inScheme"
_PREF_LABEL, _ALT_LABEL = SKOS + "prefLabel", SKOS + "altLabel"
_IDENTIFIER, _IS_PART_OF = DCTERMS + "identifier", DCTERMS + "isPartOf"
_CREATED, _MODIFIED = DCTERMS + "created", DCTERMS + "modified"
# A list of what may be shown, so that a new kind of note is private until it is added here.
_PUBLIC_NOTES: dict[NoteKind, str] = {
    "reference": SKOS + "scopeNote",
    "use": SKOS + "scopeNote",
    "seeAlso": SKOS + "scopeNote",
    "information": SKOS + "note",
    "source": SKOS + "editorialNote",
    "history": SKOS + "historyNote",
    "change": SKOS + "changeNote",
    "example": SKOS + "example",
}


def add_identity(resource: Resource, authority: Authority, names: Names) -> None:
    heading = authority.heading
    # One heading for each language: the record's own, then those of other catalogues.
    preferred = [Literal(heading.label, heading.language)]
    for parallel in authority.parallels:
        form = parallel.form
        languages = [(label.language or "").partition("-")[0] for label in preferred]
        if parallel.is_heading and form.label and form.language.partition("-")[0] not in languages:
            preferred.append(Literal(form.label, form.language))
    if not authority.is_reference:
        resource.add(TYPE, _CONCEPT)
    for label in preferred:
        resource.add(LABEL if authority.is_reference else _PREF_LABEL, label)
    _add_variants(resource, authority, preferred)
    if not authority.is_reference:
        resource.add(_IN_SCHEME, names.scheme)
    if authority.is_deleted:
        resource.add(OWL + "deprecated", TRUE)


def _add_variants(resource: Resource, authority: Authority, preferred: list[Literal]) -> None:
    forms = [*authority.headings, *authority.variants]
    for parallel in authority.parallels:
        forms.append(parallel.form)
    inverted = []
    for form in forms:
        if form.label and (label := Literal(form.label, form.language)) not in preferred:
            resource.add(_ALT_LABEL, label)
        for part in form.parts:
            if part.kind == "inversion":
                inverted.append(form)
    texts = {form.label for form in forms} if inverted else set()
    for form in inverted:
        if (text := spell(in_reading_order(form.parts))) not in texts:
            resource.add(SKOS + "hiddenLabel", Literal(text, form.language))


def place_in_hierarchy(neighbours: Neighbours, names: Names) -> list[Statement]:
    """Return the broader, narrower and related edges, and whether it is a top concept."""
    top: list[Statement] = [(SKOS + "topConceptOf", names.scheme)] if neighbours.is_top else []
    return top + [(SKOS + relation, names.record(other)) for relation, other in neighbours.edges]


def add_links(
    resource: Resource, authority: Authority, neighbours: Neighbours, names: Names
) -> None:
    """Add the links that make no edge: matches, references, and links with no target."""
    if authority.is_deleted:
        return
    for link in authority.links:
        if not (target := link.target):
            if link.heading.label:
                resource.add(
                    DCTERMS + "relation", Literal(link.heading.label, link.heading.language)
                )
            continue
        status = neighbours.not_live.get(target)
        if status == "deleted":
            continue
        # SKOS relations hold between concepts, which a general reference is not.
        if authority.is_reference or status == "reference":
            resource.add(RDFS + "seeAlso", names.target(target))
        elif link.relation.endswith("Match"):
            resource.add(SKOS + link.relation, names.target(target))


def add_matches(resource: Resource, authority: Authority, names: Names) -> None:
    def add(predicate: str, iri: str | None) -> None:
        if iri and iri != resource.iri:
            resource.add(RDFS + "seeAlso" if authority.is_reference else SKOS + predicate, iri)

    for key in (authority.key, *authority.same_as):
        add("exactMatch", official_iri(key))
    for parallel in authority.parallels:
        if parallel.target and parallel.is_heading:
            add("exactMatch", names.target(parallel.target))
    for key in authority.close_to:
        add("closeMatch", official_iri(key))
    for equivalent in authority.equivalents:
        for uri in filter(is_web_address, equivalent.uris):
            if equivalent.match:
                add(equivalent.match, uri)


def add_notes(resource: Resource, authority: Authority) -> None:
    for note in authority.notes:
        if note.text and note.kind in _PUBLIC_NOTES:
            resource.add(_PUBLIC_NOTES[note.kind], Literal(note.text, authority.heading.language))


def add_provenance(resource: Resource, authority: Authority, names: Names) -> None:
    has_own_numbers = names.known_sources[authority.source].namespace
    number = authority.number if has_own_numbers else control_number(authority.key)
    resource.add(_IDENTIFIER, Literal(number))
    if authority.subset and not authority.is_reference:
        resource.add(_IS_PART_OF, authority.subset)
        if not authority.is_place:
            resource.add(_IS_PART_OF, BNF_TOPICS)
    if authority.created:
        resource.add(_CREATED, day(authority.created))
    if authority.modified:
        resource.add(_MODIFIED, day(authority.modified))
    for merged in authority.replaces:
        resource.add(DCTERMS + "replaces", names.record(merged))
    for successor in authority.replaced_by:
        resource.add(DCTERMS + "isReplacedBy", names.record(successor))
    if page := catalogue_page(authority.key):
        resource.add(RDFS + "seeAlso", page)
