"""Remedies for notes, domains, usage codes and empty subfields."""

import re
from itertools import pairwise

from rameau_skos._mapping import gazetteer, place_kinds
from rameau_skos._marc.dialects.marks import plain_value
from rameau_skos._marc.dialects.values import CONTROL_CODES
from rameau_skos._marc.records import Edit, MarcField
from rameau_skos._model.authority import Note
from rameau_skos._model.heading import Heading
from rameau_skos._support.gathering import grouped
from rameau_skos._validation.findings import Remedy
from rameau_skos._validation.remedies.faulty_record import FaultyRecord, safe_if, with_text

# They only say how to read a field's other subfields.
_ABOUT_OTHERS = frozenset("w25789")
_KOHA_NUMBER = "9"  # in a link, it names the target
# These open an element, to which the subfields that follow belong.
_OPENING_PARTS = ("entry", "topic", "place", "period", "form")
_LAST_WORD = re.compile(r"[^\W\d_]*$")
# French cuts a word short before a vowel, and within its stem. No list has every abbreviation,
# but none of them ends as these whole words and Roman numerals do.
_WHOLE_WORD = re.compile(
    r"\w{3,}([aeiuyé]|ment|ant)|\w*(ort|[^gm]in|été|eau|ourg)|[IVX]{2,}"
    r"|\w{2,}([eé]s|ez|[aeo]ux|[eo]urs?|[aou]is|nts|[eio]ns|iers?|ien|[st]ion)"
)
# They look whole, but also stand for architecture, capitale, estimé and so on.
_ALSO_SHORT = ("archi", "cap", "col", "est", "mont")


def remove_empty_subfields(faulty: FaultyRecord) -> Remedy | None:
    if faulty.rank is None or not (code := faulty.subfield):
        return None
    tag, codes = faulty.fields[faulty.rank].tag, faulty.writing.SUBFIELD_CODES
    is_opening = code in map(codes.get, _OPENING_PARTS)
    # In a coded or a local field a blank can be a code, and any subfield can hold data.
    is_prose = tag in faulty.writing.tags_in(faulty.record, None).values() or tag in _read_tags(
        faulty
    )
    is_certain, edits = True, []
    for rank, field in enumerate(faulty.fields):
        if field.tag != tag:
            continue
        kept = [(each, text) for each, text in field.subfields if each != code or plain_value(text)]
        if kept == field.subfields:
            continue
        others = {each for each, text in kept if plain_value(text)}
        has_blank = any(each == code and text.isspace() for each, text in field.subfields)
        is_certain &= is_prose or not has_blank
        if all(each in _ABOUT_OTHERS for each, _ in kept):
            is_certain &= not others or (is_prose and _KOHA_NUMBER not in others)
            edits.append(Edit(rank, None))
        elif code == codes["entry"] and code not in dict(kept):
            return None  # the others complete a text that has yet to be typed
        else:
            is_certain &= not (is_opening and _opens_a_group(field, code))
            edits.append(Edit(rank, MarcField(tag, field.indicators, kept)))
    return faulty.remedy(safe_if(is_certain), edits)


def _read_tags(faulty: FaultyRecord) -> set[str]:
    """Return the tags of the record's forms, links and notes."""
    authority = faulty.authority
    links = (link.heading for link in authority.links)
    read: list[Heading | Note] = [*faulty.forms, *links, *authority.notes]
    return {faulty.fields[each.rank].tag for each in read}


def _opens_a_group(field: MarcField, code: str) -> bool:
    """Tell whether an empty subfield has others of its own, as a source has a URL and a date."""
    return any(
        each == code and not plain_value(text) and following != code
        for (each, text), (following, _) in pairwise(field.subfields)
    )


def remove_final_stop(faulty: FaultyRecord) -> Remedy | None:
    edits = []
    for note in faulty.authority.notes:
        if note.text == faulty.value and note.kind in ("information", "seeAlso"):
            field = faulty.fields[note.rank]
            texts = ["" if code in CONTROL_CODES else t.strip() for code, t in field.subfields]
            last = max(position for position, text in enumerate(texts) if text)
            if shorter := texts[last].rstrip(". "):
                edits.append(Edit(note.rank, with_text(field, last, shorter)))
    return faulty.remedy(safe_if(_ends_in_whole_word(faulty)), edits)


def _ends_in_whole_word(faulty: FaultyRecord) -> bool:
    """Tell whether the stop that ends a note cannot be that of an abbreviation."""
    [word, *_] = _LAST_WORD.findall(faulty.value.rstrip(". "))
    if word.lower() in _ALSO_SHORT:
        return False
    # English shortens a name and keeps its last vowel, as in Alta., Okla. and Penna.
    may_be_english = word.istitle() and word.endswith("a")
    is_whole = _WHOLE_WORD.fullmatch(word) or _WHOLE_WORD.fullmatch(word.lower())
    if not word or (is_whole and not may_be_english):
        return True
    is_listed = gazetteer.territories_named(word) or place_kinds.is_term(word)
    named = (part.text for form in faulty.forms for part in form.parts)
    is_named = any(word in re.split("[ ,'’-]", text) for text in named)
    return len(word) > 2 and bool(is_listed or is_named)


def put_source_last(faulty: FaultyRecord) -> Remedy | None:
    sources = [note for note in faulty.authority.notes if note.kind == "source"]
    # A field that also cites a book may be in its place because of that book.
    is_alone = all(len(note.citations) < 2 for note in sources if note.text == faulty.value)
    sources.sort(key=lambda note: note.text == faulty.value)
    return faulty.in_order(safe_if(is_alone), [note.rank for note in sources])


def sort_domains(faulty: FaultyRecord) -> Remedy | None:
    """Sort the domains by code, and keep each code once."""
    ranks = faulty.authority.domain_ranks
    by_codes = grouped(sorted(zip(faulty.authority.domains, ranks, strict=True)))
    if any(len(codes) != 1 for codes in by_codes):
        return None
    repeats = [remedy for same in by_codes.values() if (remedy := faulty.without_repeats(same))]
    removals = [edit for remedy in repeats for edit in remedy.edits]
    removed = {edit.rank for edit in removals}
    kept = [rank for same in by_codes.values() for rank in same if rank not in removed]
    moves = remedy.edits if (remedy := faulty.in_order("safe", kept)) else ()
    is_safe = all(remedy.safety == "safe" for remedy in repeats)
    return faulty.remedy(safe_if(is_safe), [*removals, *moves])


def remove_domain(faulty: FaultyRecord) -> Remedy | None:
    return None if faulty.rank is None else faulty.remedy("unsafe", [Edit(faulty.rank, None)])


def set_domain(faulty: FaultyRecord, code: str) -> Remedy | None:
    domains = dict(zip(faulty.authority.domain_ranks, faulty.authority.domains, strict=True))
    if faulty.rank not in domains or len(domains[faulty.rank]) != 1:
        return None
    field = faulty.fields[faulty.rank]
    position = [plain_value(text) for _, text in field.subfields].index(domains[faulty.rank][0])
    return faulty.remedy("unsafe", [Edit(faulty.rank, with_text(field, position, code))])


def use_domain_of_country(faulty: FaultyRecord) -> Remedy | None:
    names = (text.rpartition(", ")[2] for text in faulty.authority.heading.head_qualifiers())
    territories = (each for name in names for each in gazetteer.territories_named(name))
    codes = {code for territory in territories for code in territory.domains}
    return set_domain(faulty, codes.pop()) if len(codes) == 1 else None


def change_head_use(faulty: FaultyRecord) -> Remedy | None:
    """Swap the codes 0 and 1. Only one heading has 2, so any other gets its usual code."""
    usual = "1" if faulty.authority.heading.is_subdivided else "0"
    code = {"0": "1", "1": "0"}.get(faulty.authority.coded.head_use or "", usual)
    return set_code(faulty, "headUse", code)


def set_code(faulty: FaultyRecord, name: str, code: str) -> Remedy | None:
    if not (faulty.record and (place := faulty.writing.coded_place(name, faulty.record))):
        return None

    def recoded(text: str) -> str:
        return text[: place.start] + code + text[place.end :]

    if not place.code:
        return Remedy(
            "unsafe", control=(place.tag, recoded(faulty.record.control(place.tag) or ""))
        )
    for rank, field in enumerate(faulty.fields):
        for position, (each, text) in enumerate(field.subfields):
            if (field.tag, each) == (place.tag, place.code):
                edit = Edit(rank, with_text(field, position, recoded(text.strip())))
                return faulty.remedy("unsafe", [edit])
    return None
