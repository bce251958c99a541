"""A RAMEAU authority record in INTERMARC."""

from rameau_skos._carriers.record import DamagedError, Field, Record
from rameau_skos._dialects.intermarc import notes
from rameau_skos._dialects.intermarc.fixed import read_coded, read_date
from rameau_skos._dialects.intermarc.headings import read_coded_form, read_heading
from rameau_skos._dialects.values import Subfields, bounding_box, clean_subfields, first, values
from rameau_skos._model.authority import (
    Authority,
    Box,
    Coded,
    Deletion,
    Equivalent,
    Link,
    Note,
    Relation,
    Skipped,
)
from rameau_skos._model.heading import Heading
from rameau_skos._model.identifiers import Key, bnf_key, idref_key, make_key

NAME = "intermarc"
HEADING_TAGS = frozenset(str(tag) for tag in range(160, 169))

_PLACE = "167"
_VARIANT_TAGS = frozenset(str(tag) for tag in range(460, 469))
_RELATIONS: dict[str, Relation] = {
    "502": "broader",
    "302": "narrower",
    "301": "related",
    "510": "broadMatch",
    "310": "narrowMatch",
    "320": "relatedMatch",
}
_OTHER_FILES = {
    "100": "a person",
    "110": "a corporate body",
    "141": "a title",
    "144": "a title",
    "145": "a title",
    "170": "a place in the BnF's separate file for maps",
}
_SUBSET = "http://data.bnf.fr/vocabulary/scheme/r"


def read(record: Record) -> Authority | Deletion | Skipped:
    tags = [field.tag for field in record.fields]
    heading_tag = _PLACE if _PLACE in tags else next((t for t in tags if t in HEADING_TAGS), None)
    coded = read_coded(record)
    is_deleted = record.leader is not None and record.leader[5] == "d"
    if heading_tag is None:
        if other := next((tag for tag in tags if tag.startswith("1")), None):
            return Skipped(f"{_OTHER_FILES.get(other, 'another kind of authority')} ({other})")
        if is_deleted:
            return Deletion(_key(coded), read_date(coded.modified))
        return Skipped("no heading")

    key = _key(coded)
    content = _Content(heading_tag, record.typed)
    for field in record.fields:
        content.add(field)
    if not content.headings[0].label:
        raise DamagedError(f"its heading ({heading_tag}) has no text")
    created, modified = read_date(coded.created), read_date(coded.modified)
    if (coded.created and not created) or (coded.modified and not modified):
        content.remarks.append("008 has a date that cannot be read")
    other_controls = [tag for tag, _ in record.controls if tag not in ("001", "003", "008")]
    return Authority(
        key=key,
        dialect=NAME,
        is_place=heading_tag == _PLACE,
        is_reference=coded.linkability == "1" or "200" in tags,
        is_deleted=is_deleted,
        headings=tuple(content.headings),
        variants=tuple(content.variants),
        links=tuple(content.links),
        notes=tuple(content.notes),
        equivalents=tuple(content.equivalents),
        domains=tuple(content.domains),
        boxes=tuple(content.boxes),
        same_as=tuple(filter(None, map(idref_key, content.sudoc_numbers))),
        replaces=tuple(merged for merged in content.merged if merged != key),
        subset=_SUBSET + heading_tag,
        created=created,
        modified=modified,
        unmapped=(*other_controls, *content.unmapped),
        remarks=tuple(content.remarks),
        coded=coded._replace(
            sudoc_numbers=tuple(content.sudoc_numbers),
            empty_subfields=tuple(content.empty_subfields),
        ),
    )


def _key(coded: Coded) -> Key:
    number = coded.control_number or ""
    if key := bnf_key(number) or bnf_key(coded.ark or ""):
        return key
    if not number:
        raise DamagedError("it has no record number (001)")
    return make_key("local", number)


class _Content:
    """What the data fields say, gathered in their order."""

    def __init__(self, heading_tag: str, typed: bool) -> None:
        self._heading_tag = heading_tag
        self._typed = typed
        self.headings: list[Heading] = []
        self.variants: list[Heading] = []
        self.links: list[Link] = []
        self.notes: list[Note] = []
        self.equivalents: list[Equivalent] = []
        self.domains: list[tuple[str, ...]] = []
        self.boxes: list[Box] = []
        self.sudoc_numbers: list[str] = []
        self.merged: list[Key] = []
        self.unmapped: list[str] = []
        self.remarks: list[str] = []
        self.empty_subfields: list[str] = []

    def add(self, field: Field) -> None:
        tag, subfields = field.tag, clean_subfields(field)
        self.empty_subfields += [
            f"{tag} ${code}" for code, value in subfields if not value and code != "w"
        ]
        if tag in _RELATIONS:
            self.links.append(_link(tag, subfields))
        elif tag in _VARIANT_TAGS:
            self.variants.append(self._form(field, subfields))
        elif tag in notes.NOTE_KINDS:
            self.notes.append(note := notes.read_note(tag, subfields))
            if note.kind == "merger":
                self.merged += notes.merged_records(note)
        elif tag == self._heading_tag:
            self.headings.append(self._form(field, subfields))
        elif tag == "620":
            self.equivalents.append(notes.read_cited_equivalent(field.indicators[1], subfields))
        elif tag == "622":
            self.equivalents.append(notes.read_equivalent(subfields))
        elif tag == "624":
            self.domains.append(tuple(values(subfields, "a")))
        elif tag == "017" and (first(subfields, "o") or "").lower() == "sudoc":
            self.sudoc_numbers += values(subfields, "a")
        elif tag == "042" and (box := bounding_box(subfields)):
            self.boxes.append(box)
        elif tag == "996" and (merged := bnf_key(first(subfields, "a") or "")):
            self.merged.append(merged)
        else:
            self.unmapped.append(tag)
            if tag == "042":
                self.remarks.append("042 has coordinates that cannot be read")

    def _form(self, field: Field, subfields: Subfields) -> Heading:
        coded_form = next((value for code, value in field.subfields if code == "w"), None)
        if coded_form is not None:
            coded_form = read_coded_form(coded_form, self._typed)
        return read_heading(field.tag, subfields, coded_form)


def _link(tag: str, subfields: Subfields) -> Link:
    target = bnf_key(first(subfields, "3") or "")
    return Link(_RELATIONS[tag], target, read_heading(tag, subfields), first(subfields, "9"))
