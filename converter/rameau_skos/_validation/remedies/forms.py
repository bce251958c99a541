"""Remedies that reword a heading or a variant, or recode it."""

import re
import unicodedata
from collections.abc import Iterable, Iterator

from msgspec.structs import replace

from rameau_skos._mapping import gazetteer
from rameau_skos._marc.dialects.brackets import split_element
from rameau_skos._marc.dialects.intermarc import coded_form
from rameau_skos._marc.dialects.writing import with_words
from rameau_skos._marc.records import Edit
from rameau_skos._model.authority import Authority
from rameau_skos._model.heading import Heading, HeadingPart, PartKind
from rameau_skos._validation.findings import Remedy, Safety
from rameau_skos._validation.remedies.faulty_record import FaultyRecord, safe_if, with_text

# Each is also a city, or a division of France, Liberia or Bulgaria.
_NOT_ONLY_STATES = ("New York", "Washington", "Maine", "Maryland", "Montana")
_IN_EUROPE = {"912", "914"}
_ORDER_IN_ELEMENT: dict[PartKind, int] = {"inversion": 1, "qualifier": 2, "complement": 2}


def _replace_qualifier(
    faulty: FaultyRecord, forms: Iterable[Heading], old: str, new: str
) -> Iterator[Edit]:
    """Replace a qualifier, or the end of one after a comma. The rest stays as it was typed."""
    code = faulty.writing.SUBFIELD_CODES["qualifier"]
    pattern = re.compile(rf"(^|\(|; |, ){re.escape(old)}(?=$|\)| ;)")
    for form in forms:
        if not any(text == old or text.endswith(f", {old}") for text in form.texts("qualifier")):
            continue
        field = faulty.fields[form.rank]
        for position, (each, typed) in enumerate(field.subfields):
            text = unicodedata.normalize("NFC", typed).strip()
            if each == code and (matches := list(pattern.finditer(text))):
                text = text[: matches[-1].end(1)] + new + text[matches[-1].end() :]
                yield Edit(form.rank, with_text(field, position, text))
                break


def _with_parts(faulty: FaultyRecord, parts: Iterable[HeadingPart]) -> Remedy | None:
    form, parts = faulty.form, tuple(parts)
    field = faulty.fields[form.rank]
    # A subfield that was not read would be lost.
    if not set(form.subfield_codes) <= {*faulty.writing.SUBFIELD_CODES.values(), *"xyzj0123456789"}:
        return None
    if parts == form.parts:
        return None
    words = faulty.writing.form_subfields(replace(form, parts=parts))
    return faulty.remedy("unsafe", [Edit(form.rank, with_words(faulty.writing, field, words))])


def change_case_of_qualifier(faulty: FaultyRecord) -> Remedy | None:
    old, qualifiers = faulty.value, faulty.authority.heading.head_qualifiers()
    if old[:1].islower():
        # A state is not located, and a division keeps its small letter even as a principality.
        is_certain = not any(each[:1].isupper() for each in qualifiers)
    else:
        # Where the location goes, one word can be a name. Canton is that of many towns.
        before = qualifiers[: qualifiers.index(old)]
        is_located = "Suisse" in before if old == "Canton" else any(map(gazetteer.locates, before))
        is_certain = is_located or " " in old
    # A variant that is qualified otherwise has its own case, as "Québec (Province)" has.
    alike = (form for form in faulty.forms if form.head_qualifiers() == qualifiers)
    edits = _replace_qualifier(faulty, alike, old, old[:1].swapcase() + old[1:])
    return faulty.remedy(safe_if(is_certain), edits)


def name_watercourse(faulty: FaultyRecord) -> Remedy | None:
    # Only the cataloguer knows a "mont" from a "massif".
    if faulty.value.lower().startswith("mont"):
        return None
    return faulty.remedy(
        "unsafe", _replace_qualifier(faulty, faulty.forms, faulty.value, "cours d'eau")
    )


def shorten_location(faulty: FaultyRecord) -> Remedy | None:
    name = faulty.value.rpartition(", ")[2]
    territory = next((each for each in gazetteer.territories_named(name) if each.short_form), None)
    if not (territory and territory.short_form):
        return None
    # The variants are located as the heading is. A topic takes the long form.
    forms = (form for form in faulty.forms if form.is_place)
    edits = _replace_qualifier(faulty, forms, name, territory.short_form)
    return faulty.remedy(safe_if(_is_located_in(faulty.authority, name, territory)), edits)


def _is_located_in(authority: Authority, name: str, territory: gazetteer.Territory) -> bool:
    """Tell whether a qualifier names this territory for certain, and not a namesake of it."""
    heading = authority.heading
    # A state is not located, so in "Pays-Bas (Royaume uni)" these words are no location.
    if name != territory.name or gazetteer.is_heading(heading.entry):
        return False
    # Any other location but its own country makes it a town or a county, as in "Harper (Maryland ;
    # Liberia)" and "(Wyoming, Mich.)". What lies within it comes first, before a comma.
    qualifiers = [each.split(", ") for each in heading.head_qualifiers()]
    own = next(names for names in qualifiers if name in names)
    others = [each for names in qualifiers if names is not own for each in names]
    around = [each for each in (*own[own.index(name) + 1 :], *others) if each[:1].isupper()]
    if not set(around) <= set(gazetteer.headings_of_country(name)):
        return False
    if territory.kind != "UsState":
        return True
    forms = (*authority.variants, *(link.heading for link in authority.links))
    cited = [*own, *(part.text for form in forms for part in form.parts)]
    countries = {*authority.countries, *filter(None, map(gazetteer.country_of, cited))}
    domains = {code for codes in authority.domains for code in codes}
    is_elsewhere = countries - {territory.country} or domains & _IN_EUROPE
    return not is_elsewhere and name not in _NOT_ONLY_STATES


def spell_location(faulty: FaultyRecord) -> Remedy | None:
    listed = gazetteer.listed_spelling(faulty.value) or faulty.value
    return faulty.remedy("unsafe", _replace_qualifier(faulty, faulty.forms, faulty.value, listed))


def _location_of(form: Heading) -> str | None:
    for qualifier in form.head_qualifiers():
        name = qualifier.rpartition(", ")[2]
        if gazetteer.locates(name) or gazetteer.listed_spelling(name):
            return qualifier
    return None


def locate_as_heading(faulty: FaultyRecord) -> Remedy | None:
    own, wanted = _location_of(faulty.form), _location_of(faulty.authority.heading)
    if not (own and wanted):
        return None
    return faulty.remedy("unsafe", _replace_qualifier(faulty, [faulty.form], own, wanted))


def remove_country(faulty: FaultyRecord) -> Remedy | None:
    parts, is_located = [], False
    for part in faulty.form.parts:
        pieces = part.text.split(", ") if part.kind == "qualifier" else [part.text]
        if part.kind == "qualifier" and faulty.value in pieces:
            pieces, is_located = pieces[: pieces.index(faulty.value) + 1], True
        elif part.kind == "qualifier" and is_located and gazetteer.locates(part.text):
            continue
        parts.append(HeadingPart(part.kind, ", ".join(pieces)))
    return _with_parts(faulty, parts)


def put_location_first(faulty: FaultyRecord) -> Remedy | None:
    if not (location := _location_of(faulty.form)):
        return None
    parts = list(faulty.form.parts)
    start = [part.kind for part in parts].index("qualifier")
    parts.insert(start, parts.pop(parts.index(HeadingPart("qualifier", location))))
    return _with_parts(faulty, parts)


def sort_subfields(faulty: FaultyRecord) -> Remedy | None:
    parts = list(faulty.form.parts)
    names = [part for part in parts if part.kind == "entry"]
    if len(names) != 1:
        return None
    parts.remove(names[0])
    elements = replace(faulty.form, parts=(names[0], *parts)).components()
    ordered = (sorted(each, key=lambda p: _ORDER_IN_ELEMENT.get(p.kind, 0)) for each in elements)
    return _with_parts(faulty, (part for element in ordered for part in element))


def split_displayed_form(faulty: FaultyRecord) -> Remedy | None:
    parts: list[HeadingPart] = []
    for part in faulty.form.parts:
        if part.kind == "entry":
            name, *subdivisions = re.split(r" ?(?:--|\*\*) ?", part.text)
            parts += split_element(part.kind, name, inversions=True)
            for each in filter(None, subdivisions):
                parts += split_element(_kind_of_subdivision(each), each, inversions=False)
        elif part.kind == "qualifier" and part.text.startswith("(") and part.text.endswith(")"):
            parts += [HeadingPart(part.kind, each.strip()) for each in part.text[1:-1].split(";")]
        else:
            parts.append(HeadingPart(part.kind, part.text.removeprefix("--").strip()))
    return _with_parts(faulty, parts)


def _kind_of_subdivision(text: str) -> PartKind:
    if text[0].isdigit():
        return "period"
    return "place" if gazetteer.territories_named(text.partition(" (")[0]) else "topic"


def _with_coded_form(faulty: FaultyRecord, safety: Safety, text: str | None) -> Remedy | None:
    field = faulty.fields[faulty.form.rank]
    if not text or len(coded_form.typed_in(field)) > 1:
        return None
    return faulty.remedy(safety, [Edit(faulty.form.rank, coded_form.put_first(field, text))])


def complete_coded_form(faulty: FaultyRecord) -> Remedy | None:
    # With no code at all, nothing says that the name is not transliterated.
    has_codes = (faulty.form.coded_form or "").strip(". #")
    return _with_coded_form(faulty, safe_if(has_codes), coded_form.in_full(faulty.form))


def remove_code(faulty: FaultyRecord, positions: slice) -> Remedy | None:
    """Blank out some positions of $w."""
    return _with_coded_form(faulty, "unsafe", coded_form.without(faulty.form, positions))
