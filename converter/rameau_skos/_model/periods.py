"""Periods of time, from a sort key or from plain years."""

import re
from typing import NamedTuple

OPEN_END = 9900

_BC = r"( av\. J\.-C\.)?"
_YEARS = re.compile(rf"([0-9]{{1,4}}){_BC}(?:-(?:([0-9]{{1,4}}){_BC}|(\.{{3,}}|)))?")


class Moment(NamedTuple):
    year: int  # -550 is 550 BC; -9900 and 9900 are open ends
    month: int | None = None
    day: int | None = None


TimeSpan = tuple[Moment, Moment]


class HeadingPeriod(NamedTuple):
    text: str
    key: str | None = None  # the sort key as typed
    span: TimeSpan | None = None  # by the key, or by the text if there is no key


def plain_years(text: str) -> TimeSpan | None:
    """Read "1870", "1306-1329", "1989-...." or "550-330 av. J.-C."."""
    match = _YEARS.fullmatch(text)
    if not match:
        return None
    first, first_bc, last, last_bc, open_end = match.groups()
    start = Moment(-int(first) if first_bc or last_bc else int(first))
    if last:
        return start, Moment(-int(last) if last_bc else int(last))
    return start, start if open_end is None else Moment(OPEN_END)
