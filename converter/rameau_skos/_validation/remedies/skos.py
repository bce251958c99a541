"""The remedies for other people's SKOS. Each takes all the results of its rule at once."""

import os.path
import re
from collections.abc import Callable, Iterator
from typing import NamedTuple

from rameau_skos._rdf.terms import DCTERMS, LABEL, OWL, SKOS, TRUE, TYPE, Literal, Term, is_blank
from rameau_skos._shacl.shapes import Result
from rameau_skos._support.gathering import grouped
from rameau_skos._validation.findings import Safety
from rameau_skos._validation.remedies.thesaurus import BROADER, NARROWER, Thesaurus

_RELATED, _IN_SCHEME, _SCHEME = SKOS + "related", SKOS + "inScheme", SKOS + "ConceptScheme"
_TOP_OF, _HAS_TOP = SKOS + "topConceptOf", SKOS + "hasTopConcept"
_INVERSES = {BROADER: NARROWER, NARROWER: BROADER, _RELATED: _RELATED}
_PREFERRED, _ALTERNATIVE = SKOS + "prefLabel", SKOS + "altLabel"
_LABELS = (_PREFERRED, _ALTERNATIVE, SKOS + "hiddenLabel")
_NOTES = ("note", "scopeNote", "definition", "example", "editorialNote", "historyNote")
_TEXTS = (*_LABELS, *(SKOS + name for name in (*_NOTES, "changeNote")))
_LINE_BREAK = re.compile(r" *[\t\r\n][\t\r\n ]*")
_CONTROL = re.compile("[\x00-\x1f\x7f-\x9f]")


class Defaults(NamedTuple):
    """The user's choices, for the remedies that need one."""

    unsafe: bool = False
    language: str | None = None
    scheme: str | None = None
    titles: tuple[Literal, ...] = ()  # of that scheme


class SkosRemedy(NamedTuple):
    safety: Safety
    apply: Callable[[Thesaurus, list[Result], Defaults], None]


def _pairs(results: list[Result]) -> Iterator[tuple[Term, Term]]:
    """Yield the focus and the value of each result that has both."""
    return ((result.focus, result.value) for result in results if result.value is not None)


def _texts(skos: Thesaurus, results: list[Result]) -> Iterator[tuple[str, str, Literal]]:
    """Yield the triples of the labels and notes that the results are about."""
    for subject, text in _pairs(results):
        if isinstance(subject, str) and isinstance(text, Literal):
            yield from ((subject, name, text) for name in _TEXTS if skos.has(subject, name, text))


def _unlink(skos: Thesaurus, concept: Term, predicate: str, other: Term) -> None:
    skos.remove(concept, predicate, other)
    skos.remove(other, _INVERSES[predicate], concept)


def _withdrawn(skos: Thesaurus) -> set[Term]:
    return set(skos.data.subjects(OWL + "deprecated").get(TRUE, ()))


def _remove_self_links(skos: Thesaurus, results: list[Result], _: Defaults) -> None:
    for result in results:
        for predicate in _INVERSES:
            skos.remove(result.focus, predicate, result.focus)


def _trimmed(label: Term | None) -> str | None:
    """Mend a label's blanks. Return None for another control character, which is a lost letter."""
    if not isinstance(label, Literal):
        return None
    text = _LINE_BREAK.sub(" ", label.text).strip()
    return None if _CONTROL.search(text) else text


def _trim_labels(skos: Thesaurus, results: list[Result], _: Defaults) -> None:
    for subject, name, label in _texts(skos, results):
        text = _trimmed(label) if name in _LABELS else None
        if text:
            trimmed = Literal(text, label.language, label.datatype)
            skos.replace((subject, name, label), (subject, name, trimmed))
        elif text == "" and (name != _PREFERRED or len(skos.values(subject, name)) > 1):
            skos.remove(subject, name, label)


def _tag_texts(skos: Thesaurus, results: list[Result], defaults: Defaults) -> None:
    if not defaults.language:
        return
    untagged = []
    for subject, name, text in _texts(skos, results):
        tagged = Literal(text.text, defaults.language)
        preferred = skos.values(subject, name) if name == _PREFERRED else ()
        # Beside a preferred label in that language, it is probably in another.
        rivals = [each for each in preferred if _language(each) == _language(tagged)]
        if not text.datatype and (not rivals or tagged in rivals):
            untagged.append(((subject, name, text), (subject, name, tagged)))
    for old, new in untagged:
        skos.replace(old, new)


def _language(label: Term) -> str:
    return (label.language or "").lower() if isinstance(label, Literal) else "?"


def _keep_shortest_label(skos: Thesaurus, results: list[Result], _: Defaults) -> None:
    for subject in dict.fromkeys(result.focus for result in results):
        labels = [each for each in skos.values(subject, _PREFERRED) if isinstance(each, Literal)]
        languages = set()
        for label in sorted(labels, key=lambda label: (len(label.text), label.text)):
            if _language(label) in languages:
                name = str(subject)
                skos.replace((name, _PREFERRED, label), (name, _ALTERNATIVE, label))
            languages.add(_language(label))


def _keep_strongest_label(skos: Thesaurus, results: list[Result], _: Defaults) -> None:
    """Keep a text as the preferred label, or else as an alternative one, and as no other."""
    for subject, label in _pairs(results):
        for name in [name for name in _LABELS if skos.has(subject, name, label)][1:]:
            skos.remove(subject, name, label)


def _break_cycles(skos: Thesaurus, results: list[Result], _: Defaults) -> None:
    """Take its broader link from the concept by which the hierarchy enters each cycle."""
    in_cycles = {result.focus for result in results}
    listed = skos.data.subjects(_HAS_TOP).keys() | skos.data.objects(_TOP_OF).keys()
    entered = {concept for concept in in_cycles if skos.parents(concept) - in_cycles}

    def precedence(link: tuple[Term, Term]) -> tuple[object, ...]:
        return link[0] not in listed, link[0] not in entered, str(link[0]), str(link[1])

    for concept, parent in sorted(_pairs(results), key=precedence):
        if skos.is_above(concept, {parent}):
            _unlink(skos, concept, BROADER, parent)


def _remove_redundant_links(skos: Thesaurus, results: list[Result], _: Defaults) -> None:
    for concept, parent in _pairs(results):
        # In a cycle two parents are each above the other, and one of them has to stay.
        if skos.is_above(parent, skos.parents(concept) - {parent, concept}, avoiding=concept):
            _unlink(skos, concept, BROADER, parent)


def _remove_associations(skos: Thesaurus, results: list[Result], _: Defaults) -> None:
    for concept, ancestor in _pairs(results):
        _unlink(skos, concept, _RELATED, ancestor)


def _add_inverses(skos: Thesaurus, results: list[Result], _: Defaults) -> None:
    """State each link from its other end too, unless either direction would be at fault."""
    kinds = ("Collection", "OrderedCollection", "ConceptScheme")
    others = set[Term]().union(*(skos.data.instances(SKOS + kind) for kind in kinds))
    withdrawn = _withdrawn(skos)
    for concept, target in _pairs(results):
        if concept in others or target in others:
            continue
        if concept in withdrawn and target not in withdrawn:
            continue
        for predicate, inverse in _INVERSES.items():
            if skos.has(concept, predicate, target):
                skos.add(target, inverse, concept)


def _put_in_scheme(skos: Thesaurus, results: list[Result], defaults: Defaults) -> None:
    """Put concepts in the user's scheme, the only one or their parents'. Make one if need be."""
    data = skos.data
    schemes = data.instances(_SCHEME).union(
        data.subjects(_IN_SCHEME), data.subjects(_TOP_OF), data.objects(_HAS_TOP)
    )
    concepts = [result.focus for result in results]
    if not schemes and (scheme := defaults.scheme or _namespace(concepts)):
        skos.add(scheme, TYPE, _SCHEME)
        for title in defaults.titles:
            skos.add(scheme, DCTERMS + "title", title)
        if not defaults.titles:
            skos.add(scheme, LABEL, Literal(scheme))
        schemes = {scheme}
    if defaults.scheme in schemes:
        schemes = {defaults.scheme}
    for concept in concepts:
        fitting = schemes if len(schemes) == 1 else _schemes_of_parents(skos, concept)
        if len(fitting) == 1:
            skos.add(concept, _IN_SCHEME, *fitting)


def _namespace(concepts: list[Term]) -> str | None:
    """Return the web address that the concepts' URIs share, if it can name a scheme."""
    uris = [str(concept) for concept in concepts if not is_blank(concept)]
    shared = os.path.commonprefix(uris)  # noqa: RUF071
    shared = shared[: max(shared.rfind("/"), shared.rfind("#")) + 1]
    return shared if re.match("https?://.+/", shared) and shared not in uris else None


def _schemes_of_parents(skos: Thesaurus, concept: Term) -> set[Term]:
    parents = skos.parents(concept)
    return {
        s for each in parents for name in (_IN_SCHEME, _TOP_OF) for s in skos.values(each, name)
    }


def _list_as_top(skos: Thesaurus, concept: Term, scheme: Term) -> None:
    if isinstance(concept, str) and isinstance(scheme, str):
        skos.add(scheme, _HAS_TOP, concept)
        skos.add(concept, _TOP_OF, scheme)
        skos.add(concept, _IN_SCHEME, scheme)


def _list_all_tops(skos: Thesaurus, results: list[Result], _: Defaults) -> None:
    members = skos.data.subjects(_IN_SCHEME)
    live = skos.data.instances(SKOS + "Concept") - _withdrawn(skos)
    for scheme in (result.focus for result in results):
        for concept in sorted(live.intersection(members.get(scheme, ())), key=str):
            if not skos.parents(concept):
                _list_as_top(skos, concept, scheme)


def _list_other_tops(skos: Thesaurus, results: list[Result], defaults: Defaults) -> None:
    """List the concepts that have no parent, in a scheme that lists some already."""
    data = skos.data
    with_narrower = data.subjects(BROADER).keys() | data.objects(NARROWER).keys()
    unlisted = grouped(
        (scheme, result.focus)
        for result in results
        for scheme in data.objects(_IN_SCHEME).get(result.focus, ())
        if scheme in data.instances(_SCHEME)
    )
    for scheme, concepts in unlisted.items():
        # With more loose concepts than top ones, its publisher has chosen not to list them.
        loose = set(concepts) - with_narrower
        takes_loose = defaults.unsafe or len(loose) <= len(skos.values(scheme, _HAS_TOP))
        for concept in concepts:
            if takes_loose or concept not in loose:
                _list_as_top(skos, concept, scheme)


def _list_both_ways(skos: Thesaurus, results: list[Result], _: Defaults) -> None:
    for concept, scheme in _pairs(results):
        _list_as_top(skos, concept, scheme)


def _unlist_tops(skos: Thesaurus, results: list[Result], _: Defaults) -> None:
    """Unlist a top concept if its parent is in the same scheme, where a browser still finds it."""
    listing = skos.data.subjects(_HAS_TOP)
    for concept, parent in _pairs(results):
        of_parent = {*skos.values(parent, _IN_SCHEME), *skos.values(parent, _TOP_OF)}
        of_parent.update(listing.get(parent, ()))
        for scheme in sorted({*skos.values(concept, _TOP_OF), *listing.get(concept, ())}, key=str):
            if scheme in of_parent and not skos.is_above(concept, {parent}):
                skos.add(concept, _IN_SCHEME, scheme)
                skos.remove(concept, _TOP_OF, scheme)
                skos.remove(scheme, _HAS_TOP, concept)


# In the order in which they run, so that nothing is added for a link that is about to go.
REMEDIES = {
    "self-link": SkosRemedy("safe", _remove_self_links),
    "label-malformed": SkosRemedy("safe", _trim_labels),
    "language-tag-missing": SkosRemedy("safe", _tag_texts),
    "pref-label-repeated": SkosRemedy("unsafe", _keep_shortest_label),
    "label-overlap": SkosRemedy("safe", _keep_strongest_label),
    "hierarchy-cycle": SkosRemedy("unsafe", _break_cycles),
    "broader-redundant": SkosRemedy("unsafe", _remove_redundant_links),
    "related-in-hierarchy": SkosRemedy("unsafe", _remove_associations),
    "inverse-missing": SkosRemedy("safe", _add_inverses),
    "scheme-missing": SkosRemedy("safe", _put_in_scheme),
    "top-concept-with-broader": SkosRemedy("unsafe", _unlist_tops),
    "top-concept-missing": SkosRemedy("safe", _list_all_tops),
    "top-concept-one-way": SkosRemedy("safe", _list_both_ways),
    "top-concept-unlisted": SkosRemedy("safe", _list_other_tops),
}


def safety_of(rule: str, result: Result) -> Safety | None:
    """Tell from a result alone whether it has a fix, since `validate` does not hold the graph."""
    if rule == "label-malformed" and _trimmed(result.value) is None:
        return None
    if rule == "language-tag-missing" and getattr(result.value, "datatype", None):
        return None
    return REMEDIES[rule].safety if rule in REMEDIES else None
