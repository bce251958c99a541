"""How UNIMARC names what a record holds, and how a field is written in it."""

from rameau_skos._marc.dialects.unimarc.headings import KINDS, SUBDIVISIONS
from rameau_skos._marc.dialects.values import Subfields, raw_subfield
from rameau_skos._marc.records import CodedPlace, MarcField, Record
from rameau_skos._model.authority import Authority, Relation
from rameau_skos._model.heading import Heading, spell
from rameau_skos._model.identifiers import DRAFT, control_number, split_key
from rameau_skos._model.sources import LOCAL

_RELATION_CODES = {"broader": "g", "narrower": "h", "related": "z"}  # in $5
TAGS = {
    "use": "330",
    "seeAlso": "305",
    "source": "810",
    "vainSource": "815",
    "equivalent": "822",
    "domain": "686",
    "newDomain": "686 ($2 Note de regroupement par domaine)",
    "number": "$3",
    "language": "$8/3-5",
    "headUse": "106 $b",
    "geographicUse": "106 $c",
}
SUBFIELD_CODES = {"entry": "a", "inversion": "a", "qualifier": "a", "number": "3", "file": "v"}
# The BnF has the three codes of 106 in $a, and IdRef one in each subfield.
_USE_CODES = {"headUse": ("b", 1), "geographicUse": ("c", 2)}
_IN_ONE_SUBFIELD = TAGS | {"headUse": "106 $a/1", "geographicUse": "106 $a/2"}
_CODES_OF_SUBDIVISIONS = {kind: code for code, kind in SUBDIVISIONS.items()}


def _has_codes_in_one_subfield(record: Record) -> bool:
    return len(raw_subfield(record, "106", "a").strip()) > 1


def _last_digits(heading: Heading | None) -> str:
    """Return the end of the tags of this heading's fields. A period has those of a topic."""
    if heading and heading.tag[:1] == "2":
        return heading.tag[1:]
    kind = heading.kind if heading else "Place"
    return next((digits for digits in KINDS if KINDS[digits] == kind), "50")


def tags_in(record: Record | None, heading: Heading | None) -> dict[str, str]:
    digits = _last_digits(heading)
    return {
        **(_IN_ONE_SUBFIELD if record and _has_codes_in_one_subfield(record) else TAGS),
        "heading": f"2{digits}",
        "variant": f"4{digits}",
        **{relation: f"5{digits} $5 {code}" for relation, code in _RELATION_CODES.items()},
    }


def coded_place(name: str, record: Record) -> CodedPlace | None:
    if name not in _USE_CODES:
        return None
    code, position = _USE_CODES[name]
    if _has_codes_in_one_subfield(record):
        return CodedPlace("106", "a", position, position + 1)
    return CodedPlace("106", code, 0, 1)


def form_subfields(form: Heading) -> Subfields:
    return [
        (_CODES_OF_SUBDIVISIONS.get(parts[0].kind, "a"), spell(parts))
        for parts in form.components()
    ]


def variant_field(form: Heading) -> MarcField:
    return MarcField("4" + _last_digits(form), "  ", form_subfields(form))


def link_field(relation: Relation, target: Authority) -> MarcField:
    code = _RELATION_CODES[relation]
    # IdRef fills the other positions of $5.
    control = ("5", f"{code}|xxx" if split_key(target.key)[0] == "idref" else code)
    subfields = [control, *form_subfields(target.heading)]
    return with_number(MarcField("5" + _last_digits(target.heading), "  ", subfields), target)


def is_control_code(code: str) -> bool:
    return code.isdigit()


def with_number(field: MarcField, target: Authority) -> MarcField:
    agency, number = split_key(target.key)
    # A library that links by its own numbers keeps $3 for those of an agency.
    is_cited = not (target.aliases and agency in (LOCAL, DRAFT, "uri"))
    numbers = {"3": number} if is_cited and control_number(target.key) else {}
    if target.aliases:
        numbers.setdefault(target.link_subfield or "3", split_key(target.aliases[0])[1])
    others = [subfield for subfield in field.subfields if subfield[0] not in numbers]
    return MarcField(field.tag, field.indicators, [*numbers.items(), *others])
