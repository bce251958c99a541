"""The `skos` profile: labels, relations, notes and dates."""

from rameau_skos._mapping.naming import Names, catalogue_page
from rameau_skos._mapping.record_index import RecordIndex
from rameau_skos._mapping.resource import Resource, day
from rameau_skos._model.authority import Authority, NoteKind
from rameau_skos._model.heading import in_reading_order, spell
from rameau_skos._model.identifiers import control_number, official_iri
from rameau_skos._rdf.iris import is_web_address
from rameau_skos._rdf.terms import DCTERMS, LABEL, OWL, RDFS, SKOS, TRUE, TYPE, Literal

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
    # One heading for each language: the record's own, then those of other catalogues.
    preferred: dict[str, Literal] = {}
    for form in (authority.heading, *(p.form for p in authority.parallels if p.is_heading)):
        if form.label:
            preferred.setdefault(
                form.language.partition("-")[0], Literal(form.label, form.language)
            )
    if not authority.is_reference:
        resource.add(TYPE, SKOS + "Concept")
    for label in preferred.values():
        resource.add(LABEL if authority.is_reference else SKOS + "prefLabel", label)
    _add_variants(resource, authority, set(preferred.values()))
    if not authority.is_reference:
        resource.add(SKOS + "inScheme", names.scheme)
    if authority.is_deleted:
        resource.add(OWL + "deprecated", TRUE)


def _add_variants(resource: Resource, authority: Authority, preferred: set[Literal]) -> None:
    parallels = [parallel.form for parallel in authority.parallels]
    forms = [form for form in (*authority.headings, *authority.variants, *parallels) if form.label]
    for form in forms:
        if (label := Literal(form.label, form.language)) not in preferred:
            resource.add(SKOS + "altLabel", label)
    texts = {form.label for form in forms}
    for form in forms:
        if any(part.kind == "inversion" for part in form.parts):
            text = spell(in_reading_order(form.parts))
            if text not in texts:
                resource.add(SKOS + "hiddenLabel", Literal(text, form.language))


def add_links(resource: Resource, authority: Authority, names: Names, index: RecordIndex) -> None:
    """The links other than edges, which the index holds with their inverses."""
    if authority.is_deleted:
        return
    for link in authority.links:
        if not (target := link.target):
            if link.heading.label:
                resource.add(
                    DCTERMS + "relation", Literal(link.heading.label, link.heading.language)
                )
            continue
        status = index.status(target)
        if status == "deleted":
            continue
        # SKOS relations hold between concepts, which a general reference is not.
        if authority.is_reference or status == "reference":
            resource.add(RDFS + "seeAlso", names.target(target))
        elif link.relation.endswith("Match"):
            resource.add(SKOS + link.relation, names.target(target))


def add_matches(resource: Resource, authority: Authority, names: Names) -> None:
    exact = [official_iri(key) for key in (authority.key, *authority.same_as)]
    exact += [
        names.target(parallel.target)
        for parallel in authority.parallels
        if parallel.target and parallel.is_heading
    ]
    close = [official_iri(key) for key in authority.close_to]
    close += [uri for item in authority.equivalents for uri in item.uris if is_web_address(uri)]
    for predicate, iris in (("exactMatch", exact), ("closeMatch", close)):
        for iri in iris:
            if iri and iri != resource.iri:
                resource.add(RDFS + "seeAlso" if authority.is_reference else SKOS + predicate, iri)


def add_notes(resource: Resource, authority: Authority) -> None:
    for note in authority.notes:
        if note.text and note.kind in _PUBLIC_NOTES:
            resource.add(_PUBLIC_NOTES[note.kind], Literal(note.text, authority.heading.language))


def add_provenance(resource: Resource, authority: Authority, names: Names) -> None:
    resource.add(DCTERMS + "identifier", Literal(control_number(authority.key)))
    if authority.subset and not authority.is_reference:
        resource.add(DCTERMS + "isPartOf", authority.subset)
    if authority.created:
        resource.add(DCTERMS + "created", day(authority.created))
    if authority.modified:
        resource.add(DCTERMS + "modified", day(authority.modified))
    for merged in authority.replaces:
        resource.add(DCTERMS + "replaces", names.record(merged))
    for successor in authority.replaced_by:
        resource.add(DCTERMS + "isReplacedBy", names.record(successor))
    if page := catalogue_page(authority.key):
        resource.add(RDFS + "seeAlso", page)
