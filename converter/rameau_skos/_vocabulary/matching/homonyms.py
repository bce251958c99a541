"""Tells places of one name apart by the larger places around them."""

from collections.abc import Iterable, Sequence

from rameau_skos._mapping import gazetteer, place_kinds
from rameau_skos._model.catalogue import Level
from rameau_skos._model.heading import HeadingPart, spell
from rameau_skos._model.name_keys import bare_name_key, fold, match_key
from rameau_skos._vocabulary.concepts import StoredConcept
from rameau_skos._vocabulary.matching.lexicon import Form, Lexicon, Lookup, distinct

_COUNTRIES = {"Departement": "France", "UsState": "États-Unis"}
_DIVISIONS: tuple[Level, ...] = ("state", "county")
# Places at these levels have no location in their headings.
_UNLOCATED: tuple[Level, ...] = ("continent", "country", "feature", "space")
_CITIES = ("Paris (France)", "Jérusalem", "Monaco", "Singapour")  # that are territories too
_OF_A_TOWN = ("ville ancienne", "commune", "village", "hameau", "ville")


def by_hierarchy(lexicon: Lexicon, name: str, level: Level, larger: Sequence[str]) -> Lookup:
    """Find the place that has this name at this level, within the larger places."""
    named = namesakes = distinct(lexicon.named(name))
    if "(" in name:
        named = distinct(form.concept for form in lexicon.forms(name) if form.concept in named)
    fitting = [concept for concept in named if _can_be(concept, level)]
    if level in _DIVISIONS:
        fitting = [concept for concept in fitting if _is_division(concept)] or fitting
    found = located_in(lexicon, fitting, larger)
    if not found and ("(" in name or level in _UNLOCATED):
        # Nothing confirms it, so it has to be the only one, and not to lie elsewhere.
        needs_none = level in ("continent", "country") or not larger
        unlocated = [concept for concept in fitting if not is_located(lexicon, concept)]
        found = fitting if needs_none and "(" in name else unlocated
        found = found if len(fitting) == 1 or level == "country" else []
    if len(found) == 1:
        return Lookup(found[0], "Hierarchy")
    return Lookup(None, None, tuple(found) or namesakes)


def by_subdivision_form(lexicon: Lexicon, name: str, larger: str) -> Lookup | None:
    """Find the place of a geographic subdivision by its authority's own form for one."""
    if not lexicon.has_subdivision_forms:
        return None
    if larger and not lexicon.is_larger_place(larger):
        # It may be a variant of one that is.
        match = lexicon.by_text(larger, lambda concept: concept.may_be_place)
        larger = match.concept.label if match and match.concept else larger
    found = distinct(lexicon.with_subdivision_form(f"{larger} -- {name}" if larger else name))
    if not found:
        return _by_other_form(lexicon, name, larger) if larger else None
    # Of two names that differ only in accents, the exact spelling finds one.
    spelt = [c for c in found if any(form[-1] == name for form in c.subdivision_forms)] or found
    return Lookup(spelt[0], "Heading") if len(spelt) == 1 else Lookup(None, None, found)


def _by_other_form(lexicon: Lexicon, name: str, larger: str) -> Lookup | None:
    """Find a place in a larger one by its whole heading, or by a variant, whole or shortened."""
    bare, qualifier = _name_and_qualifier(name)
    forms: list[Form] = []
    for concept in lexicon.named(name):
        for *above, own in concept.subdivision_forms:
            if not above or match_key(above[-1]) != match_key(larger):
                continue
            # Only what the subdivision form leaves out of the heading may be missing.
            is_shortened = match_key(qualifier) == match_key(_name_and_qualifier(own)[1])
            whole = bare + _name_and_qualifier(concept.label)[1] if is_shortened else name
            forms += [form for form in lexicon.forms(whole) if form.concept == concept]
    found = distinct(form.concept for form in forms)
    if len(found) != 1:
        return Lookup(None, None, found) if found else None
    return Lookup(found[0], "Heading" if any(form.is_heading for form in forms) else "Variant")


def _name_and_qualifier(text: str) -> tuple[str, str]:
    name, bracket, rest = text.partition(" (")
    return name, bracket + rest


def after_larger_place(lexicon: Lexicon, name: str, larger: str) -> list[StoredConcept]:
    """Find the places that a subdivision could be, if it omits the location before it.

    Nothing is inferred of a place that has a subdivision form of its own.
    """
    named = [
        c for c in distinct(lexicon.named(name)) if not (c.is_subdivided or c.subdivision_forms)
    ]
    if "(" not in name:
        return located_in(lexicon, named, [larger]) if named else []
    key = match_key(name)
    return [concept for concept in named if match_key(without_location(concept, larger)) == key]


def without_location(concept: StoredConcept, larger: str) -> str:
    """Spell a heading as it stands after a larger place.

    After "Grèce", the BnF's UNIMARC has "Rhodes (île)" for "Rhodes (Grèce ; île)".
    """
    parts = []
    for kind, text in concept.parts:
        if kind != "qualifier":
            parts.append(HeadingPart(kind, text))
        elif text != larger:
            parts.append(HeadingPart(kind, text.removesuffix(f", {larger}")))
    return spell(parts)


def located_in(
    lexicon: Lexicon, concepts: Iterable[StoredConcept], larger: Iterable[str]
) -> list[StoredConcept]:
    """Keep the concepts that lie in the most of the larger places, and contradict none."""
    names = [_names_for(lexicon, text) for text in larger]
    territories = {t for group in names for name in group for t in _territories(name)}
    scores: dict[StoredConcept, int] = {}
    for concept in concepts:
        around = _surroundings(lexicon, concept)
        own = {territory for name in around for territory in _territories(name)}
        # It contradicts one, as a place does that is in France but in another département.
        if any(
            {t for t in own if t[0] == kind}.isdisjoint(territories)
            for kind in {kind for kind, _ in own} & {kind for kind, _ in territories}
        ):
            continue
        scores[concept] = sum(not group.isdisjoint(around) for group in names)
    best = max(scores.values(), default=0)
    return [concept for concept, score in scores.items() if score == best > 0]


def is_located(lexicon: Lexicon, concept: StoredConcept) -> bool:
    return bool(_surroundings(lexicon, concept))


def _names_for(lexicon: Lexicon, text: str) -> set[str]:
    """Return the keys of a larger place: "England" and "GB" also go by their headings."""
    names = {key := bare_name_key(text)}
    for territory in gazetteer.territories_folded(key):
        names.update(map(bare_name_key, territory.headings))
    match = lexicon.by_text(text, lambda concept: concept.may_be_place)
    concepts = [match.concept] if match and match.concept else distinct(lexicon.named(text))
    return names | {bare_name_key(concepts[0].label)} if len(concepts) == 1 else names


def _surroundings(lexicon: Lexicon, concept: StoredConcept) -> set[str]:
    """Return the keys of all the places that a concept lies in."""
    names: set[str] = set()
    step: StoredConcept | None = concept
    seen = set()
    while step and step.uri not in seen:
        seen.add(step.uri)
        if step != concept or step.is_subdivided:
            names.add(bare_name_key(step.label))
        for location in _locations(step):
            names.add(fold(location))
            for territory in gazetteer.territories_named(location)[:1]:
                names.update(map(bare_name_key, territory.headings))
                names.add(fold(_COUNTRIES.get(territory.kind, location)))
        step = lexicon.index.concept(step.container) if step.container else None
    return names


def _territories(name: str) -> list[tuple[str, str]]:
    """Return the kind of each territory of this name, and one key for all its spellings."""
    return [
        (territory.kind, bare_name_key(territory.headings[0]) if territory.headings else name)
        for territory in gazetteer.territories_folded(name)
    ]


def _locations(concept: StoredConcept) -> list[str]:
    located = filter(gazetteer.locates, concept.head_qualifiers())
    return [name for text in located for name in text.split(", ")]


def _is_division(concept: StoredConcept) -> bool:
    qualifiers = concept.head_qualifiers()
    return gazetteer.is_heading(concept.label) or any(map(place_kinds.is_division, qualifiers))


def _can_be(concept: StoredConcept, level: Level) -> bool:
    """Tell whether nothing in the heading shows it to be another kind of place."""
    terms = [text for text in concept.head_qualifiers() if not gazetteer.locates(text)]
    is_spot = concept.is_subdivided
    if level in ("quarter", "venue", "feature", "space"):
        if _is_division(concept) or any(map(place_kinds.is_area, terms)):
            return False
        # A located name with nothing more is a town's.
        is_inverted = any(part.kind == "inversion" for part in concept.head)
        return is_spot or bool(terms) or is_inverted or not _locations(concept)
    if is_spot or concept.place_kind.endswith("/physical-feature"):
        return False
    if level == "city":
        is_territory = gazetteer.is_heading(concept.label) and concept.label not in _CITIES
        return not is_territory and all(term in _OF_A_TOWN for term in terms)
    within = {t.kind for name in _locations(concept) for t in gazetteer.territories_named(name)}
    if level in _DIVISIONS:
        return "Departement" not in within and all(map(place_kinds.is_division, terms))
    return not within and not terms
