"""Remedies for schemes and their top concepts.

A file often describes concepts of other vocabularies, to which it links. They join none of its
schemes, and what little it says of them does not make them the top of their own.
"""

import os.path
import re
from collections.abc import Iterable, Iterator

from rameau_skos._mapping.scheme import literals
from rameau_skos._rdf.labels import TITLES
from rameau_skos._rdf.terms import DCTERMS, LABEL, OWL, SKOS, TYPE, Literal, Term, is_blank
from rameau_skos._shacl.data import Data
from rameau_skos._shacl.shapes import Result
from rameau_skos._support.gathering import grouped
from rameau_skos._support.language import Message, message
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

TOP_OF, HAS_TOP = SKOS + "topConceptOf", SKOS + "hasTopConcept"
_IN_SCHEME, _SCHEME, _CONCEPT = SKOS + "inScheme", SKOS + "ConceptScheme", SKOS + "Concept"
_KINDS_OF_MATCH = ("exact", "close", "broad", "narrow", "related")
_MATCHES = (OWL + "sameAs", *(f"{SKOS}{kind}Match" for kind in _KINDS_OF_MATCH))
_HOST = re.compile(r"\w+://[^/#]*")
# As skos:broaderTransitive, or the iso-thes:narrowerPartitive of ISO 25964.
_OTHER_HIERARCHY = re.compile(r".*[/#](broader|narrower)\w+")

_NO_SCHEME = message("the input has no scheme, and the URI of a new one is a guess")
_NO_NAMESPACE = message("the input has no scheme, and its concepts share no namespace to name one")
_WHICH_SCHEME = message("the input has several schemes, and no broader concept tells which it is")
_MATCHED = message("it is matched with a concept of the scheme, and so is of another vocabulary")
_ELSEWHERE = message("its URI is not in the namespace of the scheme's concepts")
_DESCRIBED_ELSEWHERE = message("the input declares another scheme, and may only cite this one")
_NO_TOP = message("each of its concepts has a parent, so it would have no top concept")
_CITED = message("the input may only cite the concept, whose parents are then elsewhere")
_HAS_OTHER_PARENT = message("the concept has a parent by another property than skos:broader")
_LOOSE = message("there are more loose concepts than top ones, which the publisher may not list")


def _namespace_of(node: Term) -> str:
    return re.sub("[^/#:]*$", "", str(node))


def _host_of(node: Term) -> str | None:
    return match[0] if (match := _HOST.match(str(node))) else None


def _shared_namespace(concepts: Iterable[Term]) -> str | None:
    """Return the web address that the concepts' URIs share, if it can name a scheme."""
    uris = [str(concept) for concept in concepts if not is_blank(concept)]
    shared = os.path.commonprefix(uris)  # noqa: RUF071
    shared = shared[: max(shared.rfind("/"), shared.rfind("#")) + 1]
    return shared if re.match("https?://.+/", shared) and shared not in uris else None


def _members(data: Data) -> dict[Term, set[Term]]:
    """Return the concepts of each scheme that is declared or named."""
    columns = data.subjects(_IN_SCHEME), data.subjects(TOP_OF), data.objects(HAS_TOP)
    return {
        scheme: {concept for column in columns for concept in column.get(scheme, ())}
        for scheme in data.instances(_SCHEME).union(*columns)
    }


def _matched_with(data: Data, concepts: set[Term]) -> set[Term]:
    """Return what these concepts are matched with, whichever end states it."""
    columns = [way(name) for name in _MATCHES for way in (data.objects, data.subjects)]
    return {other for each in columns for one in each.keys() & concepts for other in each[one]}


def _not_cited(data: Data) -> set[Term]:
    """Return the concepts that no match points to."""
    return data.instances(_CONCEPT).difference(*map(data.subjects, _MATCHES))


def _at_home(data: Data, scheme: Term, members: set[Term]) -> set[Term]:
    """Return the concepts whose URIs are like those of a scheme's own."""
    concepts = data.instances(_CONCEPT)
    if members:
        namespaces = set(map(_namespace_of, members))
        return {each for each in concepts if _namespace_of(each) in namespaces}
    for start in (str(scheme), _namespace_of(scheme)):
        if _host_of(start) and (found := {c for c in concepts if str(c).startswith(start)}):
            return found
    namespaces = set(map(_namespace_of, _not_cited(data)))
    return _at_home(data, scheme, _not_cited(data)) if len(namespaces) == 1 else set()


def _declaration(skos: Thesaurus, scheme: Term, *, is_users: bool) -> list[TripleChange]:
    """Type a scheme, and name it unless it has a name. The user's own takes the user's title."""
    titles = literals(skos.options.title) if is_users and skos.options.title else ()
    names = [addition(scheme, DCTERMS + "title", title) for title in titles]
    if any(skos.values(scheme, name) for name in TITLES):
        names = []
    elif not names and not is_blank(scheme):
        names = [addition(scheme, LABEL, Literal(str(scheme)))]
    return [addition(scheme, TYPE, _SCHEME), *names]


def put_in_scheme(skos: Thesaurus, results: list[Result]) -> Iterator[Repair]:
    """Put concepts in the user's scheme, the only one or their parents'. Make one if need be."""
    data, users = skos.data, skos.options.scheme_uri
    schemes, opening, is_guessed = _members(data), [], False
    if not schemes:
        if not (new := users or _shared_namespace(_not_cited(data))):
            yield from (Repair(result, [], _NO_NAMESPACE) for result in results)
            return
        schemes, is_guessed = {new: set()}, not users
        opening = _declaration(skos, new, is_users=True)
    if users in schemes:
        schemes = {users: schemes[users]}
    at_home = {scheme: _at_home(data, scheme, own) for scheme, own in schemes.items()}
    matched = {scheme: _matched_with(data, own) for scheme, own in schemes.items()}
    foreign = {s: _matched_with(data, own | at_home[s]) - at_home[s] for s, own in schemes.items()}
    for result in results:
        concept, parents = result.focus, skos.parents(result.focus)
        fitting = [s for s, own in schemes.items() if len(schemes) == 1 or parents & own]
        if len(fitting) != 1:
            yield Repair(result, [], _WHICH_SCHEME)
            continue
        [scheme] = fitting
        hosts = map(_host_of, parents & schemes[scheme])
        doubt = _NO_SCHEME if is_guessed else None
        if concept in matched[scheme] or concept in foreign[scheme]:
            doubt = _MATCHED
        elif concept not in at_home[scheme] and _host_of(concept) not in hosts:
            doubt = _ELSEWHERE
        changes = [*opening, addition(concept, _IN_SCHEME, scheme)]
        yield Repair(result, [] if concept in foreign[scheme] else changes, doubt)


def declare_scheme(skos: Thesaurus, results: list[Result]) -> Iterator[Repair]:
    """Declare the schemes that are only named, and say in plain SKOS which concepts they have."""
    members, has_own = _members(skos.data), bool(skos.data.instances(_SCHEME))
    for result in results:
        scheme = result.focus
        if has_own:
            yield Repair(result, [], _DESCRIBED_ELSEWHERE)
        elif all(map(skos.parents, members[scheme])):
            yield Repair(result, [], _NO_TOP)
        else:
            is_users = len(members) == 1 or scheme == skos.options.scheme_uri
            concepts = sorted(members[scheme], key=str)
            stated = [addition(concept, _IN_SCHEME, scheme) for concept in concepts]
            yield Repair(result, [*_declaration(skos, scheme, is_users=is_users), *stated])


def _listing(concept: Term, scheme: Term) -> list[TripleChange]:
    if not (isinstance(concept, str) and isinstance(scheme, str)):
        return []
    statements = (scheme, HAS_TOP, concept), (concept, TOP_OF, scheme)
    return [addition(*each) for each in (*statements, (concept, _IN_SCHEME, scheme))]


def _doubts_on_tops(data: Data, members: set[Term]) -> dict[Term, Message]:
    """Return the members of a scheme that may not be at its top, though no parent is stated."""
    doubts: dict[Term, Message] = {}
    others = data.instances(_CONCEPT) - members
    if len(others) <= len(members):
        # It is the input's main vocabulary, so a concept of no scheme is the one that is cited.
        others &= data.objects(_IN_SCHEME).keys() | data.objects(TOP_OF).keys()
    for name in (*_MATCHES, BROADER, SKOS + "related"):
        for concept, citing in data.subjects(name).items() if others else ():
            namespaces = {_namespace_of(each) for each in citing if each in others}
            if namespaces - {_namespace_of(concept)}:
                doubts[concept] = _CITED
    for name in data.columns:
        if match := _OTHER_HIERARCHY.fullmatch(name):
            below = data.objects(name) if match[1] == "broader" else data.subjects(name)
            doubts |= dict.fromkeys(below.keys() & members, _HAS_OTHER_PARENT)
    return doubts


def list_all_tops(skos: Thesaurus, results: list[Result]) -> Iterator[Repair]:
    data = skos.data
    members, live = _members(data), data.instances(_CONCEPT) - skos.withdrawn()
    doubts = {each.focus: _doubts_on_tops(data, members[each.focus]) for each in results}
    for result in results:
        scheme = result.focus
        for concept in sorted(live & members[scheme], key=str):
            if not skos.parents(concept):
                yield Repair(result, _listing(concept, scheme), doubts[scheme].get(concept))


def list_other_tops(skos: Thesaurus, results: list[Result]) -> Iterator[Repair]:
    """List the concepts that have no parent, in a scheme that lists some already."""
    data = skos.data
    members = _members(data)
    with_narrower = data.subjects(BROADER).keys() | data.objects(NARROWER).keys()
    unlisted = grouped(
        (scheme, result)
        for result in results
        for scheme in data.objects(_IN_SCHEME).get(result.focus, ())
        if scheme in data.instances(_SCHEME)
    )
    for scheme, of_scheme in unlisted.items():
        doubts = _doubts_on_tops(data, members[scheme])
        loose = {result.focus for result in of_scheme} - with_narrower
        if len(loose) > len(skos.values(scheme, HAS_TOP)):
            doubts = dict.fromkeys(loose, _LOOSE) | doubts
        for result in of_scheme:
            yield Repair(result, _listing(result.focus, scheme), doubts.get(result.focus))


def list_both_ways(_: Thesaurus, results: list[Result]) -> Iterator[Repair]:
    for result, concept, scheme in pairs(results):
        yield Repair(result, _listing(concept, scheme))


def unlist_tops(skos: Thesaurus, results: list[Result]) -> Iterator[Repair]:
    """Unlist a top concept if its parent is in the same scheme, where a browser still finds it."""
    members, listing = _members(skos.data), skos.data.subjects(HAS_TOP)
    for result, concept, parent in pairs(results):
        for scheme in sorted({*skos.values(concept, TOP_OF), *listing.get(concept, ())}, key=str):
            if parent in members[scheme] and not skos.is_above(concept, {parent}):
                unlisting = removal(concept, TOP_OF, scheme), removal(scheme, HAS_TOP, concept)
                yield Repair(result, [addition(concept, _IN_SCHEME, scheme), *unlisting])
