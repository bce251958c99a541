"""Periods of time, and the one reader of the years that their text names."""

import re
from collections.abc import Iterable
from functools import lru_cache
from typing import NamedTuple

OPEN_END = 9900

# The reader first brings French, English and German to a few signs: "<" follows a date BC, "c" and
# "m" the rank of a century and of a millennium, "s" a decade, and "*" stands for an open end.
_MONTH = (
    "(?:janvier|f[ée]vrier|mars|avril|mai|juin|juillet|ao[ûu]t|septembre|octobre|novembre"
    "|d[ée]cembre)"
)
_SIGNS = [
    (re.compile(r" ?\b(av(ant|\.)? ?j\.?-? ?c|b\. ?c(\.e)?|bce?|v\. ?chr)\b\.?"), "<"),
    (re.compile(r" ?\b(ap(rès|r?\.)? ?j\.?-? ?c|a\. ?d|c\.e|n\. ?chr)\b\.?"), ""),
    (re.compile(rf"\b(journées? d(u|es) )?(\d\d?(er)?( et |-| ))*{_MONTH}( ?- ?| )"), ""),
    (re.compile(r"\b(ca\.?|circa|approximately|vers|um) |\?"), ""),
    (re.compile(r"^(\w*geschichte|prognose|entre|des?|du) "), ""),
    (re.compile(r"(?<=\d)( ?[eè](r|me)?|st|nd|rd|th|\.)(?=[ -])"), "'"),
    (re.compile(r"' (siècles?|s\b\.?|century|centuries|jahrhundert|jh\b\.?)"), "c"),
    (re.compile(r"' (millénaires?|millenni(um|a)|jahrtausend)"), "m"),
    (re.compile(r"^années (\d{3}0)"), r"\1s"),
    (re.compile(r"^(jusqu'(à|au|en)|avant( le)?|(early works )?to|before|bis|vor) "), "*-"),
    (
        re.compile(r"^(depuis( le)?|après( le)?|à partir d[eu]|since|after|seit|ab|nach) (.+)"),
        r"\4-",
    ),
    (re.compile(r" ?- ?| (à|au|et|and|to|bis) "), "-"),
    (re.compile(r"^(origines|anfänge|\.{3,})-"), "*-"),
    (re.compile(r"-(\.{3,}|nos jours)?$"), "-*"),
    (re.compile(r"\.$"), ""),
]
_DATE = r"(?:\*|([0-9]{1,4})(['cms]?)(<?))"
_DATES = re.compile(rf"{_DATE}(-{_DATE})?")
_ROMAN = re.compile(r"\b(?=[IVX])(X{0,2})(IX|IV|V?I{0,3})(?=(?:er?|ème)\b)")
_UNITS = ("", "I", "II", "III", "IV", "V", "VI", "VII", "VIII", "IX")
_LENGTHS = {"c": 100, "m": 1000}
_BRACKETS = re.compile(r" ?\(([^()]*)\)")
# What LC puts before the dates, as in "Revolution, 1775-1783" and "Uprising of 2008".
_NAME = re.compile(r"^(.*(?<![0-9]{3}), |\D+ of (?=[0-9]{3}))")
_PLAIN = re.compile(r"[0-9](?:[0-9.-]| av\. J\.-C\.)*")


class Moment(NamedTuple):
    year: int  # -550 is 550 BC; -9900 and 9900 are open ends
    month: int | None = None
    day: int | None = None


TimeSpan = tuple[Moment, Moment]


class HeadingPeriod(NamedTuple):
    text: str
    key: str | None = None  # the sort key as typed
    span: TimeSpan | None = None  # by the key or, if it has none, by the record of that period

    @property
    def years(self) -> TimeSpan | None:
        """The years of its key or of its record, or else those in its text."""
        return self.span or years_in(self.text)


@lru_cache(maxsize=4096)
def years_in(text: str) -> TimeSpan | None:
    """Read the years of a period as the BnF's keys have them, or None if the text leaves a doubt.

    "19e siècle" is 1800 to 1899, and "Jusqu'à 1900" and "Avant 1900" both end with 1900.
    """
    in_brackets = [inner for inner in _BRACKETS.findall(text) if len(inner) > 2]
    for dates in (_NAME.sub("", _BRACKETS.sub("", text)), *in_brackets):
        if span := _span(dates):
            return span if span[0].year <= span[1].year else None
    return None


def years_among(variants: Iterable[str]) -> TimeSpan | None:
    """Date a period that is named by words by its first variant like "500-1500 (Moyen âge)"."""
    return next(filter(None, map(years_in, sorted(variants))), None)


def is_period(label: str) -> bool:
    """Tell whether a heading is dates, and no event such as "World War, 1939-1945"."""
    dates, bracket, _ = label.partition(" (")
    span = _span(dates) if any(map(str.isdigit, dates)) else None
    return span is not None and not (bracket and span[0] == span[1])  # "747 (avion)"


def plain_years(text: str) -> TimeSpan | None:
    """Read a text that has only years, such as "550-330 av. J.-C.", even in the wrong order."""
    return _span(text) if _PLAIN.fullmatch(text) else None


def _span(text: str) -> TimeSpan | None:
    text = _ROMAN.sub(lambda roman: str(10 * len(roman[1]) + _UNITS.index(roman[2])), text)
    text = " ".join(re.sub("[‐-―]", "-", text).replace("’", "'").lower().split())
    for pattern, sign in _SIGNS:
        text = pattern.sub(sign, text)
    if not (match := _DATES.fullmatch(text)):
        return None
    first, unit, era, is_range, last, last_unit, last_era = match.groups()
    if not is_range:
        last, last_unit, last_era = first, unit, era
    if unit == "'" and last_unit in _LENGTHS:  # "16e-18e siècles"
        unit = last_unit
    if "'" in (unit, last_unit) or not (first or last):
        return None
    if first and last and (len(first), len(last)) == (4, 2) and not (era or last_era or last_unit):
        last = first[:2] + last  # "1914-18"
    start = _bounds(int(first), unit, era or last_era)[0] if first else -OPEN_END
    end = _bounds(int(last), last_unit, last_era)[1] if last else OPEN_END
    return (Moment(start), Moment(end)) if max(abs(start), abs(end)) <= OPEN_END else None


def _bounds(number: int, unit: str, era: str | None) -> tuple[int, int]:
    """Return the first and the last year of a year, a decade, a century or a millennium."""
    first, last = number, number + 9 if unit == "s" else number
    if length := _LENGTHS.get(unit):
        first, last = max((number - 1) * length, 1), number * length - 1  # there is no year 0
    return (-last, -first) if era else (first, last)
