"""The rest of the `full` profile: usage, codes, sources, equivalents and unresolved links."""

from rameau_skos._mapping.naming import Names
from rameau_skos._mapping.resource import Resource, date_or_text
from rameau_skos._mapping.term_labels import DOMAIN, domain_codes
from rameau_skos._model.authority import Authority, Citation, Equivalent
from rameau_skos._model.identifiers import control_number
from rameau_skos._rdf.iris import is_web_address
from rameau_skos._rdf.terms import (
    BNF_ONTO,
    LABEL,
    MADS,
    RS,
    SCHEMA,
    TYPE,
    XSD,
    Literal,
    Statement,
    Term,
)

_HEAD_USE = {"0": "HeadOrSubdivision", "1": "HeadOnly", "2": "SubdivisionOnly"}
_GEOGRAPHIC_SUBDIVISION = {"0": "NotSubdivided", "1": "MaySubdivide", "3": "MaySubdivideIndirectly"}
_UNRESOLVED = {
    **dict.fromkeys(["broader", "broadMatch"], "Broader"),
    **dict.fromkeys(["narrower", "narrowMatch"], "Narrower"),
    **dict.fromkeys(["related", "relatedMatch"], "Related"),
    "earlier": "Earlier",
    "later": "Later",
}
_FRBNF, _INTEGER = BNF_ONTO + "FRBNF", XSD + "integer"
_A_SOURCE = (TYPE, MADS + "Source")
_CITATION, _CONSULTED, _URL = MADS + "citationSource", RS + "consultedOn", SCHEMA + "url"
_SOURCES = {"source": MADS + "hasSource", "vainSource": RS + "consultedInVain"}


def add_usage(resource: Resource, authority: Authority) -> None:
    coded = authority.coded
    if use := _HEAD_USE.get(coded.head_use or ""):
        resource.add(RS + "headUse", RS + use)
    if use := _GEOGRAPHIC_SUBDIVISION.get(coded.geographic_subdivision or ""):
        resource.add(RS + "geographicUse", RS + use)
    for form in filter(None, authority.subdivision_forms):
        resource.add(RS + "subdivisionForm", Literal(form, authority.heading.language))


def add_domains(resource: Resource, authority: Authority) -> None:
    for codes in authority.domains:
        for code in codes:
            if code in domain_codes():
                resource.add(RS + "domain", DOMAIN + code)
            else:
                resource.add(RS + "unlistedDomain", Literal(code))


def add_codes(resource: Resource, authority: Authority) -> None:
    if authority.key.startswith("bnf:"):
        resource.add(_FRBNF, Literal(str(int(authority.key[4:])), None, _INTEGER))
    for key in authority.aliases:
        if not key.startswith("local:"):
            resource.add(RS + "localNumber", Literal(key))
    for key in authority.maybe_same_as:
        if key not in authority.same_as:
            resource.add(RS + "unconfirmedNumber", Literal(control_number(key)))


def add_sources(resource: Resource, authority: Authority) -> None:
    for note in authority.notes:
        for citation in note.citations:
            resource.add(_SOURCES[note.kind], resource.node("source", _source(citation)))


def _source(citation: Citation) -> list[Statement]:
    statements: list[Statement] = [_A_SOURCE]
    if citation.text:
        statements.append((_CITATION, Literal(citation.text)))
    for url in citation.urls:
        statements.append((_URL, _address(url)))
    for date in citation.dates:
        statements.append((_CONSULTED, date_or_text(date)))
    return statements


def add_equivalents(resource: Resource, authority: Authority) -> None:
    for equivalent in authority.equivalents:
        predicate = "equivalent" if equivalent.match == "closeMatch" else "nearestHeading"
        predicate = predicate if equivalent.heading or equivalent.uris else "noEquivalent"
        resource.add(RS + predicate, resource.node("equivalent", _equivalent(equivalent)))


def _equivalent(equivalent: Equivalent) -> list[Statement]:
    statements: list[Statement] = [(TYPE, RS + "Equivalence")]
    if equivalent.heading:
        statements.append((LABEL, Literal(equivalent.heading, _language_of(equivalent))))
    if equivalent.file:
        statements.append((RS + "authorityFile", Literal(equivalent.file)))
    for uri in equivalent.uris:
        statements.append((_URL, _address(uri)))
    if equivalent.date:
        statements.append((_CONSULTED, date_or_text(equivalent.date)))
    return statements


def _language_of(equivalent: Equivalent) -> str:
    file = equivalent.file.lower()
    if equivalent.is_lc or file.startswith(("mesh", "naf", "nal", "csh")):
        return "en"
    if file.startswith("gnd"):
        return "de"
    return "fr" if any(name in file for name in ("rvm", "laval", "ram")) else "und"


def add_link_details(resource: Resource, authority: Authority, names: Names) -> None:
    for link in authority.links:
        if link.target and link.succession:
            predicate = f"{MADS}has{link.succession.capitalize()}EstablishedForm"
            resource.add(predicate, names.target(link.target))
        elif not link.target and link.heading.label:
            predicate = f"{RS}unresolved{_UNRESOLVED[link.succession or link.relation]}"
            resource.add(predicate, Literal(link.heading.label, link.heading.language))


def _address(text: str) -> Term:
    return text if is_web_address(text) else Literal(text)
