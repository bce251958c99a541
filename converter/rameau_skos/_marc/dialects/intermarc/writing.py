"""How INTERMARC names what a record holds, and how a field is written in it."""

from rameau_skos._marc.dialects.intermarc.coded_form import LENGTH, latin_form
from rameau_skos._marc.dialects.intermarc.fixed import FIRST_CODE, blanks_lost
from rameau_skos._marc.dialects.values import Subfields
from rameau_skos._marc.records import CodedPlace, MarcField, Record
from rameau_skos._model.authority import Authority, Relation
from rameau_skos._model.heading import Heading
from rameau_skos._model.identifiers import split_key
from rameau_skos._model.kinds import BNF_KINDS

_CODED_PLACES = {
    "status": CodedPlace("000", None, 6, 7),
    "linkability": CodedPlace("000", None, 7, 8),
    "level": CodedPlace("000", None, 17, 18),
    "wholeFixed": CodedPlace("008", None, 0, 65),
    "created": CodedPlace("008", None, 0, 6),
    "modified": CodedPlace("008", None, 6, 12),
    "linkType": CodedPlace("008", None, 61, 62),
    "headUse": CodedPlace("008", None, 62, 63),
    "geographicUse": CodedPlace("008", None, 63, 64),
    "edition": CodedPlace("008", None, 64, 65),
}
TAGS = {
    "heading": "167",
    "variant": "467",
    "broader": "502",
    "narrower": "302",
    "related": "301",
    "use": "202",
    "seeAlso": "300",
    "source": "610",
    "divergence": "611",
    "vainSource": "612",
    "equivalent": "620",
    "domain": "624",
    "newDomain": "624",
    "number": "$3",
    "language": "$w/06-08",
    "origin": "$w/02",
    "inversion": "$o",
    "qualifier": "$g",
    "fixed": "008",
    **{
        name: f"{tag}/{start:02}" + (f"-{end - 1:02}" if end > start + 1 else "")
        for name, (tag, _, start, end) in _CODED_PLACES.items()
    },
}
SUBFIELD_CODES = {
    "entry": "a",
    "inversion": "o",
    "qualifier": "g",
    "complement": "s",
    "topic": "x",
    "form": "x",
    "place": "y",
    "period": "z",
    "codedForm": "w",
    "number": "3",
    "file": "v",
}
_CONTROL_CODES = frozenset("rw0123456789")


def tags_in(_: Record | None, heading: Heading | None) -> dict[str, str]:
    if not heading or heading.tag not in BNF_KINDS:
        return TAGS
    return TAGS | {"heading": heading.tag, "variant": "4" + heading.tag[1:]}


def coded_place(name: str, record: Record) -> CodedPlace | None:
    place = _CODED_PLACES.get(name)
    if not place or place.start < FIRST_CODE:
        return place
    lost = blanks_lost(record.control("008") or "")
    return place._replace(start=place.start - lost, end=place.end - lost)


def form_subfields(form: Heading) -> Subfields:
    keyed = {each.text: f"{each.key}:{each.text}:" for each in form.periods if each.key}
    return [(SUBFIELD_CODES.get(p.kind, "s"), keyed.get(p.text, p.text)) for p in form.parts]


def variant_field(form: Heading) -> MarcField:
    return MarcField(TAGS["variant"], "  ", [("w", latin_form(like=form)), *form_subfields(form)])


def link_field(relation: Relation, target: Authority) -> MarcField:
    typed = target.heading.coded_form or ""
    coded_form = ("w", typed if len(typed) == LENGTH else latin_form(like=target.heading))
    field = MarcField(TAGS[relation], "  ", [coded_form, *form_subfields(target.heading)])
    return with_number(field, target)


def is_control_code(code: str) -> bool:
    return code in _CONTROL_CODES


def with_number(field: MarcField, target: Authority) -> MarcField:
    agency, number = split_key(target.key)
    if agency != "bnf":
        return field
    others = [subfield for subfield in field.subfields if subfield[0] != "3"]
    return MarcField(field.tag, field.indicators, [("3", number), *others])
