"""Reads headings, variants and the copies of headings in links (1XX, 4XX, 5XX, 7XX)."""

from rameau_skos._marc.dialects.brackets import split_element
from rameau_skos._marc.dialects.values import CONTROL_CODES, LETTER_CODES, Subfields
from rameau_skos._model.heading import Heading, HeadingPart, PartKind
from rameau_skos._model.periods import HeadingPeriod, plain_years

_SUBDIVISIONS: dict[str, PartKind] = {"x": "topic", "z": "place", "y": "period", "v": "form"}
_NOT_IN_LABEL = CONTROL_CODES | {"i"}
# By the last two digits of the tag. The names of persons, bodies and titles take most letters.
_DEFINED = {"51": frozenset("agvxyz"), "50": frozenset("abgvxyz"), "81": frozenset("vxyz")}


def read_heading(
    tag: str, subfields: Subfields, language: str, left_out: list[str] | None = None, rank: int = 0
) -> Heading:
    """Read a heading, and add to `left_out` each subfield that the format does not define.

    The label keeps the record's own punctuation, and joins subdivisions as id.loc.gov does.
    """
    kind = tag[1:]
    defined = _DEFINED.get(kind, LETTER_CODES)
    label, parts, periods = "", [], []
    for code, text in subfields:
        if code in _NOT_IN_LABEL or not text:
            continue
        if code not in defined:
            if left_out is not None:
                left_out.append(f"{tag} ${code}")
        elif code in _SUBDIVISIONS:
            label += f"--{text}" if label else text
            parts += split_element(_SUBDIVISIONS[code], text, inversions=False)
        elif code == "g":  # the GND's qualifier, which has no brackets of its own
            label = f"{label} ({text})".lstrip()
            parts.append(HeadingPart("qualifier", text))
        else:
            label = f"{label} {text}" if label else text
            parts += split_element("complement" if parts else "entry", text, inversions=False)
        if code == "y":
            periods.append(HeadingPeriod(text, None, plain_years(text.rpartition(", ")[2])))
    return Heading(label, language, tuple(parts), tuple(periods), tag, kind == "51", rank=rank)
