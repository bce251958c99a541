"""Reads headings, variants, parallel forms and the headings in links (2XX, 4XX, 5XX, 7XX)."""

from msgspec.structs import replace

from rameau_skos._marc.dialects.brackets import split_element
from rameau_skos._marc.dialects.values import LETTER_CODES, Subfields, first
from rameau_skos._model.heading import Heading, HeadingPart, PartKind, spell
from rameau_skos._model.kinds import Kind
from rameau_skos._model.languages import UNDETERMINED, is_latin, language_tag, plain_language
from rameau_skos._model.periods import HeadingPeriod

SUBDIVISIONS: dict[str, PartKind] = {"x": "topic", "y": "place", "z": "period", "j": "form"}
# By the last two digits of the tag. A field of a kind is written with the first tag that it has.
KINDS: dict[str, Kind] = {
    "15": "Place",
    "50": "Topic",
    "80": "Genre",
    **dict.fromkeys(("00", "20", "23"), "Person"),
    **dict.fromkeys(("10", "16"), "Body"),
    **dict.fromkeys(("30", "35", "40", "45"), "Title"),
}
# These are subjects as they stand. A name or a title takes a subdivision to be one.
SUBJECTS = ("15", "50", "80")

# The names of persons, bodies and titles take most letters.
_DEFINED = {"15": frozenset("abcdjxyz"), "50": frozenset("ajxyz"), "80": frozenset("ajxyz")}
_OF_A_PERSON: dict[str, PartKind] = {"b": "forename", "d": "complement"}
_OF_A_BODY_OR_TITLE: dict[str, PartKind] = dict.fromkeys("bhit", "subordinate")


def read_heading(
    tag: str, subfields: Subfields, language: str, left_out: list[str], rank: int
) -> Heading:
    """Read a heading, and add to `left_out` each subfield that the format does not define."""
    defined = _DEFINED.get(tag[1:], LETTER_CODES)
    parts: list[HeadingPart] = []
    is_subject = tag[1:] in SUBJECTS
    for code, text in subfields:
        if code.isdigit() or not text:
            continue
        if code not in defined:
            left_out.append(f"{tag} ${code}")
        elif code in SUBDIVISIONS:
            kind = SUBDIVISIONS[code]
            # IdRef can pack two subdivisions into one subfield.
            for element in text.split(" -- "):
                # The BnF can cut an event at its date: "$aGuerre mondiale$x1914-1918)".
                if parts and element.endswith(")") and "(" not in element:
                    parts.append(HeadingPart("qualifier", element[:-1]))
                else:
                    parts += split_element(kind, element, inversions=kind != "period")
        elif code == "a":
            parts += split_element("entry", text, inversions=is_subject)
        else:
            kinds = _OF_A_PERSON if tag[1:] == "00" else _OF_A_BODY_OR_TITLE
            parts.append(
                HeadingPart(kinds.get(code, "complement" if is_subject else "qualifier"), text)
            )
    periods = [HeadingPeriod(part.text) for part in parts if part.kind == "period"]
    codes = "".join([code for code, _ in subfields])
    of_tag = KINDS.get(tag[1:], "Unknown")
    return Heading(
        spell(parts), language, tuple(parts), tuple(periods), tag, of_tag, codes, rank=rank
    )


def read_form(
    tag: str, subfields: Subfields, language: str, left_out: list[str], rank: int
) -> Heading:
    """Read a form in the language that its $8 ends with, or else in the record's."""
    form = read_heading(tag, subfields, language, left_out, rank)
    if code := (first(subfields, "8") or "")[3:6].strip("| #").lower():
        tagged = language_tag(code, form.label) or UNDETERMINED
        return replace(form, language=tagged, language_code=code)
    is_foreign = language == "fr" and not is_latin(form.label)
    return replace(form, language=UNDETERMINED) if is_foreign else form


def cataloguing_language(subfields: Subfields, text: str) -> str | None:
    """Return the language of the catalogue that a form belongs to, which its $8 starts with."""
    return language_tag((first(subfields, "8") or "")[:3].lower(), text)


def own_language(subfields: Subfields) -> str | None:
    """Return the language of the form itself, which its $8 ends with."""
    return plain_language((first(subfields, "8") or "")[3:6].lower())
