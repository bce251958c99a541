"""The remedies for other people's SKOS. Each takes all the results of its rule at once."""

import re
from collections.abc import Callable, Iterable, Iterator
from functools import partial

from rameau_skos._rdf.labels import DESCRIPTIONS, TITLES
from rameau_skos._rdf.terms import RDFS, SKOS, Literal, Term
from rameau_skos._shacl.reachability import Reachability
from rameau_skos._shacl.shapes import Result
from rameau_skos._support.gathering import reachable
from rameau_skos._support.language import message
from rameau_skos._validation.findings import Safety
from rameau_skos._validation.remedies import schemes
from rameau_skos._validation.remedies.thesaurus import (
    BROADER,
    NARROWER,
    Repair,
    Thesaurus,
    TripleChange,
    addition,
    pairs,
    removal,
)

_RELATED = SKOS + "related"
_INVERSES = {BROADER: NARROWER, NARROWER: BROADER, _RELATED: _RELATED}
_PREFERRED, _ALTERNATIVE = SKOS + "prefLabel", SKOS + "altLabel"
_LABELS = (_PREFERRED, _ALTERNATIVE, SKOS + "hiddenLabel")
_NOTES = ("note", "scopeNote", "definition", "example", "editorialNote", "historyNote")
_TEXTS = (*_LABELS, *(SKOS + name for name in (*_NOTES, "changeNote")))
_TITLES = (*(name for name in TITLES if name != _PREFERRED), *DESCRIPTIONS, RDFS + "comment")
_LINE_BREAK = re.compile(r" *[\t\r\n][\t\r\n ]*")
_CONTROL = re.compile("[\x00-\x1f\x7f-\x9f]")

_HAS_RIVAL = message("another name is in that language already")
_SEVERAL_UNTAGGED = message("several names have no language, and each may be in another")
_NOT_A_CONCEPT = message("one end of the link is a collection or a scheme")
_WITHDRAWN = message("a live concept would link to a withdrawn one")


def _texts(
    skos: Thesaurus, results: list[Result], names: tuple[str, ...]
) -> Iterator[tuple[Result, str, str, Literal]]:
    """Yield each result with the triples that state its text by one of these predicates."""
    for result, subject, text in pairs(results):
        if isinstance(subject, str) and isinstance(text, Literal):
            stated = [name for name in names if skos.has(subject, name, text)]
            yield from ((result, subject, name, text) for name in stated)


def _unlinking(concept: Term, predicate: str, other: Term) -> list[TripleChange]:
    return [removal(concept, predicate, other), removal(other, _INVERSES[predicate], concept)]


def _remove_self_links(_: Thesaurus, results: list[Result]) -> Iterator[Repair]:
    for result in results:
        yield Repair(result, [removal(result.focus, name, result.focus) for name in _INVERSES])


def _trimmed(label: Term | None) -> str | None:
    """Mend a label's blanks. Return None for another control character, which is a lost letter."""
    if not isinstance(label, Literal):
        return None
    text = _LINE_BREAK.sub(" ", label.text)
    return None if _CONTROL.search(text) else text.strip()


def _trim_labels(skos: Thesaurus, results: list[Result]) -> Iterator[Repair]:
    for result, subject, name, label in _texts(skos, results, _LABELS):
        if text := _trimmed(label):
            trimmed = Literal(text, label.language, label.datatype)
            yield Repair(result, [TripleChange((subject, name, label), (subject, name, trimmed))])
        elif text == "" and (name != _PREFERRED or len(skos.values(subject, name)) > 1):
            yield Repair(result, [removal(subject, name, label)])


def _tag_texts(names: tuple[str, ...], skos: Thesaurus, results: list[Result]) -> list[Repair]:
    """Give texts the user's language. All are judged before any changes, and so judged alike."""
    repairs = []
    for result, subject, name, text in _texts(skos, results, names):
        tagged = Literal(text.text, skos.default_language)
        changes = [TripleChange((subject, name, text), (subject, name, tagged))]
        # A resource has one name in each language, so a second one is probably in another.
        values = skos.values(subject, name) if name in TITLES else ()
        languages = [_language(each) for each in values if each not in (text, tagged)]
        if _language(tagged) in languages and tagged not in values:
            repairs.append(Repair(result, [], _HAS_RIVAL))
        elif not text.datatype:
            repairs.append(Repair(result, changes, _SEVERAL_UNTAGGED if "" in languages else None))
    return repairs


def _language(label: Term | None) -> str:
    return (label.language or "").lower() if isinstance(label, Literal) else "?"


def _keep_shortest_label(skos: Thesaurus, results: list[Result]) -> Iterator[Repair]:
    for result, concept, repeat in pairs(results):
        subject = str(concept)
        labels = [each for each in skos.values(subject, _PREFERRED) if isinstance(each, Literal)]
        alike = [each for each in labels if _language(each) == _language(repeat)]
        for label in sorted(alike, key=lambda each: (len(each.text), each.text))[1:]:
            change = TripleChange((subject, _PREFERRED, label), (subject, _ALTERNATIVE, label))
            yield Repair(result, [change])


def _keep_strongest_label(skos: Thesaurus, results: list[Result]) -> Iterator[Repair]:
    """Keep a text as the preferred label, or else as an alternative one, and as no other."""
    for result, subject, label in pairs(results):
        stated = [name for name in _LABELS if skos.has(subject, name, label)]
        yield Repair(result, [removal(subject, name, label) for name in stated[1:]])


def _break_cycles(skos: Thesaurus, results: list[Result]) -> Iterator[Repair]:
    """Take its broader link from the concept by which the hierarchy enters each cycle."""
    in_cycles = {result.focus for result in results}
    listed = skos.data.subjects(schemes.HAS_TOP).keys() | skos.data.objects(schemes.TOP_OF).keys()
    entered = {concept for concept in in_cycles if skos.parents(concept) - in_cycles}

    def precedence(link: tuple[Result, Term, Term]) -> tuple[object, ...]:
        _, concept, parent = link
        return concept not in listed, concept not in entered, str(concept), str(parent)

    def cycles_among(concepts: Iterable[Term]) -> dict[Term, set[Term]]:
        nodes = set(concepts)
        graph = Reachability({node: [*skos.parents(node) & nodes] for node in nodes})
        return {node: cycle for cycle in graph.cycles() for node in cycle}

    cycle_of = cycles_among(reachable(in_cycles, skos.parents))
    for result, concept, parent in sorted(pairs(results), key=precedence):
        if parent not in (cycle := cycle_of.get(concept, set())):
            continue
        if skos.is_above(concept, {parent}):
            yield Repair(result, _unlinking(concept, BROADER, parent))
        else:
            # An earlier repair has opened it. Finding what is left spares a walk for each link.
            cycle_of |= {node: set() for node in cycle} | cycles_among(cycle)


def _remove_shortcuts(skos: Thesaurus, results: list[Result]) -> Iterator[Repair]:
    for result, concept, parent in pairs(results):
        # In a cycle two parents are each above the other, and one of them has to stay.
        if skos.is_above(parent, skos.parents(concept) - {parent, concept}, avoiding=concept):
            yield Repair(result, _unlinking(concept, BROADER, parent))


def _remove_associations(_: Thesaurus, results: list[Result]) -> Iterator[Repair]:
    for result, concept, ancestor in pairs(results):
        yield Repair(result, _unlinking(concept, _RELATED, ancestor))


def _add_inverses(skos: Thesaurus, results: list[Result]) -> Iterator[Repair]:
    """State each link from its other end too, unless either direction would be at fault."""
    kinds = ("Collection", "OrderedCollection", "ConceptScheme")
    others = set[Term]().union(*(skos.data.instances(SKOS + kind) for kind in kinds))
    withdrawn = skos.withdrawn()
    for result, concept, target in pairs(results):
        if concept in others or target in others:
            yield Repair(result, [], _NOT_A_CONCEPT)
        elif concept in withdrawn and target not in withdrawn:
            yield Repair(result, [], _WITHDRAWN)
        else:
            stated = [name for name in _INVERSES if skos.has(concept, name, target)]
            yield Repair(result, [addition(target, _INVERSES[name], concept) for name in stated])


# In the order in which they run, so that nothing is added for a link that is about to go.
# Each has the best safety that its remedy can have.
REMEDIES: dict[str, tuple[Safety, Callable[[Thesaurus, list[Result]], Iterable[Repair]]]] = {
    "self-link": ("safe", _remove_self_links),
    "label-malformed": ("safe", _trim_labels),
    "language-tag-missing": ("safe", partial(_tag_texts, _TEXTS)),
    "title-language-missing": ("safe", partial(_tag_texts, _TITLES)),
    "pref-label-repeated": ("unsafe", _keep_shortest_label),
    "label-overlap": ("safe", _keep_strongest_label),
    "hierarchy-cycle": ("unsafe", _break_cycles),
    "broader-redundant": ("unsafe", _remove_shortcuts),
    "related-in-hierarchy": ("unsafe", _remove_associations),
    "inverse-missing": ("safe", _add_inverses),
    "scheme-missing": ("safe", schemes.put_in_scheme),
    "scheme-undeclared": ("unsafe", schemes.declare_scheme),
    "top-concept-with-broader": ("unsafe", schemes.unlist_tops),
    "top-concept-missing": ("safe", schemes.list_all_tops),
    "top-concept-one-way": ("safe", schemes.list_both_ways),
    "top-concept-unlisted": ("safe", schemes.list_other_tops),
}


def safety_of(rule: str, result: Result) -> Safety | None:
    """Tell from a result alone whether it has a fix, since `validate` does not hold the graph."""
    if rule == "label-malformed" and _trimmed(result.value) is None:
        return None
    if rule == "language-tag-missing" and getattr(result.value, "datatype", None):
        return None
    return REMEDIES[rule][0] if rule in REMEDIES else None
