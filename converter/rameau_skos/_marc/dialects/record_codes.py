"""What a record of any dialect says of itself: its character set, its date and its status."""

import re
from contextlib import suppress
from datetime import date, datetime, time

from msgspec.structs import replace

from rameau_skos._marc.carriers.encoding import ASCII, ISO5426, MARC8, UTF8
from rameau_skos._marc.dialects.authorities import dialect_of
from rameau_skos._marc.dialects.intermarc.record import HEADING_TAGS
from rameau_skos._marc.dialects.values import raw_subfield
from rameau_skos._marc.records import Record
from rameau_skos._support.errors import UsageError
from rameau_skos._support.language import tr

_MARC21_SETS = {" ": MARC8, "a": UTF8}  # in leader/09
# UNIMARC's 100 $a names up to two sets. We can write no other than these, but ASCII is in any.
_UNIMARC_SETS = {"50": UTF8, "03": ISO5426, "01": ASCII}
# New, or raised to a fuller level. A deleted or obsolete record has to stay so.
_BECOME_CORRECTED = ("n", "a", "p")
# The date of creation, then that of the last change, whose blanks may have collapsed.
_INTERMARC_DATES = re.compile(r"^(\d{6})(?: ?\d{6}|[ #]{6}|(?= |$))")
_MOMENT = re.compile(r"(\d{4})-?(\d\d)-?(\d\d)(?:[T ]?(\d\d):?(\d\d)(?::?(\d\d)(?:\.\d+)?)?)?")


def declared_set(record: Record) -> str | None:
    """Return the character set that a record declares, if any. INTERMARC has no code for it."""
    leader, of_authority = record.leader or "?" * 24, dialect_of(record)
    if of_authority == "intermarc" or leader[6].isdigit():
        return None
    has_unimarc_tags = any(field.tag in ("200", "607", "617") for field in record.fields)
    if of_authority == "marc21" or not (of_authority or has_unimarc_tags):
        return _MARC21_SETS.get(leader[9])
    general = raw_subfield(record, "100", "a")
    codes = general.strip()[13:17] if of_authority else general[26:30]
    return next(
        (name for code, name in _UNIMARC_SETS.items() if code in (codes[:2], codes[2:])), None
    )


def dated(record: Record, moment: datetime) -> Record:
    """Mark a record as corrected at this moment."""
    leader, controls = record.leader, list(record.controls)
    if leader and leader[5] in _BECOME_CORRECTED:
        leader = f"{leader[:5]}c{leader[6:]}"
    tags = [tag for tag, _ in controls]
    stamp = "005", f"{moment:%Y%m%d%H%M%S}.0"
    has_heading = any(field.tag in HEADING_TAGS for field in record.fields)
    if "008" in tags and has_heading and dialect_of(record) == "intermarc":
        fixed = _INTERMARC_DATES.sub(rf"\g<1>{moment:%y%m%d}", record.control("008") or "")
        controls[tags.index("008")] = "008", fixed
    if "005" in tags:
        controls[tags.index("005")] = stamp
    elif leader or "001" in tags:  # a draft with neither is in no system yet
        controls.insert(sum(tag < "005" for tag in tags), stamp)
    return replace(record, leader=leader, controls=controls)


def moment_of(value: str | date | None) -> datetime | None:
    """Read the value of `--set-date`. Like a library system's own, the time is local."""
    if value is None or isinstance(value, datetime):
        return value
    if isinstance(value, date):
        return datetime.combine(value, time())
    if value == "now":
        return datetime.now()
    if typed := _MOMENT.fullmatch(str(value)):
        with suppress(ValueError):
            return datetime.strptime("".join(typed.groups("00")), "%Y%m%d%H%M%S")
    raise UsageError(
        tr(
            '"{value}" is not a date. Give --set-date now, 2026-01-31 or 2026-01-31T18:30:00.',
            value=value,
        )
    )
