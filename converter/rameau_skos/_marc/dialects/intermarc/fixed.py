"""Reads the leader and the control fields (000, 001, 003, 008)."""

from datetime import date
from typing import Any

from rameau_skos._marc.dialects.values import clean_value, control_value, short_date
from rameau_skos._marc.records import Record
from rameau_skos._model.authority import Coded

_LENGTH = 65
FIRST_CODE = 61


def read_coded(record: Record) -> Coded:
    values: dict[str, Any] = {
        "control_number": control_value(record, "001").replace(" ", "") or None,
        "ark": control_value(record, "003") or None,
    }
    if leader := record.leader:
        values.update(
            status=_code(leader[6]), linkability=_code(leader[7]), level=_code(leader[17])
        )
    if (fixed := record.control("008")) is not None:
        # Its runs of blanks are no reason for the slow way of cleaning.
        clean_value("008", fixed.replace(" ", "#"))
        fixed = _full_length(fixed.replace("#", " "))
        values.update(
            created=fixed[:6].replace(" ", "#"),
            modified=fixed[6:12].strip() or None,
            link_type=_code(fixed[61]),
            head_use=_code(fixed[62]),
            geographic_subdivision=_code(fixed[63]),
            edition=_code(fixed[64]),
        )
    return Coded(**values)


def read_date(yymmdd: str | None) -> date | None:
    # The authority file was started in 1980.
    return short_date(yymmdd, "80") if yymmdd else None


def blanks_lost(fixed: str) -> int:
    """Return by how many positions the codes at the end of this 008 stand too early."""
    typed = fixed.replace("#", " ")
    codes = _full_length(typed)[FIRST_CODE:].rstrip()
    return FIRST_CODE - typed.rfind(codes) if codes else 0


def _code(character: str) -> str:
    return character if character.isprintable() and not character.isspace() else "#"


def _full_length(fixed: str) -> str:
    """Put the codes back at position 61 where runs of blanks have collapsed."""
    words = fixed.split()
    if len(fixed.rstrip()) in (_LENGTH - 1, _LENGTH) or len(fixed) == _LENGTH or not words:
        return fixed.ljust(_LENGTH)
    if len(words) > 1 and len(words[0]) == len(words[1]) == 6 and words[1].isdigit():
        words[:2] = [words[0] + words[1]]
    # A word of four digits after other words is a year of existence, not the codes.
    has_codes = len(words) > 1 and len(words[-1]) <= (4 if len(words[0]) <= 12 else 3)
    return words[0][:12].ljust(FIRST_CODE) + (words[-1] if has_codes else "").ljust(4)
