"""Remedies for notes, domains, usage codes and empty subfields."""

import re
from itertools import pairwise

from rameau_skos._mapping import gazetteer
from rameau_skos._marc.dialects.marks import plain_value
from rameau_skos._marc.dialects.values import CONTROL_CODES
from rameau_skos._marc.records import Edit, Field
from rameau_skos._support.gathering import grouped
from rameau_skos._validation.findings import Remedy, Safety
from rameau_skos._validation.remedies.faulty_record import FaultyRecord, with_text

# They only say how to read a field's other subfields.
_ABOUT_OTHERS = frozenset("w25789")
# As in "Dict. topogr.": the rule cannot list every abbreviation.
_AFTER_ABBREVIATION = re.compile(r"\w\. [a-zà-ÿ]+\.$")


def remove_empty_subfields(faulty: FaultyRecord) -> Remedy | None:
    if faulty.rank is None or not (code := faulty.subfield):
        return None
    tag = faulty.fields[faulty.rank].tag
    is_main = code == faulty.writing.SUBFIELD_CODES["entry"]
    safety: Safety = "safe"
    edits = []
    for rank, field in enumerate(faulty.fields):
        if field.tag != tag:
            continue
        kept = [(each, text) for each, text in field.subfields if each != code or plain_value(text)]
        if kept == field.subfields:
            continue
        if all(each in _ABOUT_OTHERS for each, _ in kept):
            edits.append(Edit(rank, None))
            continue
        if is_main and code not in dict(kept):
            return None  # the others complete a text that has yet to be typed
        if is_main and _opens_a_group(field, code):
            safety = "unsafe"
        edits.append(Edit(rank, Field(tag, field.indicators, kept)))
    return faulty.remedy(safety, edits)


def _opens_a_group(field: Field, code: str) -> bool:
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
    return faulty.remedy("unsafe" if _AFTER_ABBREVIATION.search(faulty.value) else "safe", edits)


def put_source_last(faulty: FaultyRecord) -> Remedy | None:
    sources = [note for note in faulty.authority.notes if note.kind == "source"]
    sources.sort(key=lambda note: note.text == faulty.value)
    return faulty.in_order("safe", [note.rank for note in sources])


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
    return faulty.remedy("safe" if is_safe else "unsafe", [*removals, *moves])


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
