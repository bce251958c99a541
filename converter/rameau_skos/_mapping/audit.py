"""The `audit` profile: how each record was typed. It states facts, and the shapes judge them."""

from typing import get_args

from rameau_skos._mapping import audit_forms, place_kinds
from rameau_skos._mapping.audit_codes import add_coded_values
from rameau_skos._mapping.audit_forms import Territories
from rameau_skos._mapping.naming import Names
from rameau_skos._mapping.neighbours import Neighbours
from rameau_skos._mapping.record_index import Edge
from rameau_skos._mapping.resource import Resource, field_rank, texts
from rameau_skos._marc.dialects.authorities import can_cite
from rameau_skos._marc.dialects.writing import WRITINGS
from rameau_skos._model.authority import CONFIDENTIAL, Authority, RecordLink, Relation
from rameau_skos._model.name_keys import fold
from rameau_skos._rdf.terms import RS, SKOS, TRUE, TYPE, Literal, Statement
from rameau_skos._support.gathering import grouped

# Those that nearly every record has several times are spelt once.
_LINK, _TARGET, _TEXT, _CODE = RS + "link", RS + "target", RS + "text", RS + "code"
_STATES = {name: f"{RS}states{name.capitalize()}" for name in ("broader", "narrower", "related")}
_RELATIONS = {name: (RS + "relation", SKOS + name) for name in get_args(Relation)}


def facts_of_topic(links: list[Edge], names: Names) -> list[Statement]:
    """State that an unconverted topic is in the input, and which concepts it links to."""
    stated = [(_STATES[relation], names.record(target)) for relation, target in links]
    return [(RS + "inInput", TRUE), *stated]


def add_facts(
    resource: Resource,
    authority: Authority,
    neighbours: Neighbours,
    names: Names,
    territories: Territories,
) -> None:
    """State how the record was typed, and add the territories that it names to `territories`."""
    resource.add(RS + "inInput", TRUE)
    if authority.is_deleted:
        return
    for link in authority.links:
        if link.target and not link.relation.endswith("Match"):
            resource.add(_STATES[link.relation], names.target(link.target))
    if authority.replaced_heading:
        resource.add(RS + "replacedHeading", Literal(authority.replaced_heading))
    for key in authority.unseen_targets:
        resource.add(RS + "unseenTarget", names.target(key))
    # A record of no known kind is only a stub that stands for its heading.
    is_checked = _has_rules(authority, names) and authority.kind != "Unknown"
    _add_notes(resource, authority, is_checked=is_checked)
    if authority.is_place and authority.dialect == "unimarc":
        resource.add(TYPE, RS + "UnimarcPlace")
        _add_parallels(resource, authority, names)
    if not is_checked:
        return
    target = "PlaceAuthority" if authority.is_place else "TopicAuthority"
    resource.add(TYPE, RS + target)
    if authority.dialect == "intermarc":
        resource.add(TYPE, f"{RS}Intermarc{target}")
        resource.add(RS + "ownHeading", Literal(authority.heading.label))
    add_coded_values(resource, authority)
    audit_forms.add_forms(resource, authority, territories)
    _add_equivalents(resource, authority)
    _add_domains(resource, authority)
    if authority.is_place:
        for qualifier in authority.heading.head_qualifiers():
            resource.add(RS + "headQualifier", Literal(qualifier))
        if place_kinds.is_spot_in_town(authority):
            resource.add(RS + "subdivisionNamesPlace", TRUE)
    for base in neighbours.derived_from:
        resource.add(RS + "derivedFrom", names.record(base))
    _add_links(resource, authority, names)


def add_private_values(resource: Resource, authority: Authority, public: list[Statement]) -> None:
    """State the values of private fields, each with a node by which a dump tells that it is one."""
    private = [(value.predicate, value.term) for value in authority.values if not value.is_public]
    for predicate, value in dict.fromkeys(private):
        if (predicate, value) not in public:
            resource.add(predicate, value)
            statements = [(RS + "onProperty", predicate), (RS + "value", value)]
            resource.add(RS + "privateValue", resource.node("private", statements))


def _has_rules(authority: Authority, names: Names) -> bool:
    """Tell whether its source has cataloguing rules, and its format the fields that they judge."""
    return bool(names.known_sources[authority.source].rules) and authority.dialect in WRITINGS


def _add_parallels(resource: Resource, authority: Authority, names: Names) -> None:
    resource.statements += texts(ownHeading=authority.heading.label)
    for form, _, target, indicators, _ in authority.parallels:
        statements = texts(text=form.label, subfieldCodes=form.subfield_codes, indicator=indicators)
        statements.append(field_rank(form.rank))
        if target:
            statements.append((RS + "parallelTarget", names.target(target)))
        resource.add(RS + "parallelForm", resource.node("field", statements))


def _add_links(resource: Resource, authority: Authority, names: Names) -> None:
    seen, previous = set(), None
    for link in authority.links:
        statements = _link(resource, link, names)
        if link.is_found_by_heading and link.target and can_cite(authority.dialect, link.target):
            statements.append((RS + "foundByHeading", TRUE))
        if link.relation == "broader" and previous:
            statements.append((RS + "previous", previous))
        node = resource.node("field", statements)
        resource.add(_LINK, node)
        previous = node if link.relation == "broader" else previous
        if (name := (link.relation, link.target or link.heading.label)) in seen:
            resource.add(RS + "repeatsLink", TRUE)
        seen.add(name)


def _link(resource: Resource, link: RecordLink, names: Names) -> list[Statement]:
    statements: list[Statement] = [_RELATIONS[link.relation]]
    if link.target:
        statements.append((_TARGET, names.target(link.target)))
    statements.append((_TEXT, Literal(link.heading.label)))
    if link.target_tag is not None:
        statements += texts(targetTag=link.target_tag)
    statements.append(field_rank(link.heading.rank))
    if link.relation in ("broader", "narrower"):
        statements += audit_forms.subdivisions(link.heading)
    if link.relation == "broader" and link.heading.periods:
        statements += audit_forms.periods(resource, link.heading)
    return statements


def _add_notes(resource: Resource, authority: Authority, *, is_checked: bool) -> None:
    by_kind: dict[str, list[list[Statement]]] = grouped(
        (note.kind, [(_TEXT, Literal(note.text)), field_rank(note.rank)])
        for note in authority.notes
        # Information notes are in skos:note already.
        if note.kind in CONFIDENTIAL or (is_checked and note.kind != "information")
    )
    for kind, fields in by_kind.items():
        resource.add_in_order(f"{kind}Note", fields)


def _add_equivalents(resource: Resource, authority: Authority) -> None:
    cited = [(each.cited, each.rank) for each in authority.equivalents if each.cited]
    fields = []
    for form, rank in cited:
        key = fold(form.heading) if len(cited) > 1 else None
        statements = texts(text=form.heading, fileAsTyped=form.file, indicator=form.indicator)
        fields.append([*statements, *texts(filingKey=key), field_rank(rank)])
    resource.add_in_order("lcNote", fields)


def _add_domains(resource: Resource, authority: Authority) -> None:
    fields = []
    for codes, rank in zip(authority.domains, authority.domain_ranks, strict=True):
        statements = [(_CODE, Literal(code)) for code in dict.fromkeys(codes) or ("",)]
        fields.append([*statements, field_rank(rank)])
    resource.add_in_order("domainField", fields)
