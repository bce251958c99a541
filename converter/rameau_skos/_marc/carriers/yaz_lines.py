"""A record as yaz-marcdump prints it: in fixed columns, so that nothing has to be guessed."""

import re

from msgspec.structs import replace

from rameau_skos._documents.origins import Origin
from rameau_skos._marc.carriers.field_lines import Kind, lines_of
from rameau_skos._marc.carriers.lines import Line
from rameau_skos._marc.records import Field, Record, full_leader, indicators

# What it says about the leader that follows.
REMARK = re.compile(r"\((?:.* at offsets? .*|.*[Aa]ssuming \d+)\)")

_LEADER = re.compile(r"[\d ]{5}[a-z].{4}22[\d ]{5}.{0,7}")
_DATA = re.compile(r"(\w{3}) ([^#$]{2})((?: \$\S(?: .*)?)?)")
_CONTROL = re.compile(r"(00\w|FMT)(?: (.*))?")
_SUBFIELD = re.compile(r" \$(\S)(?: |$)")
# What a hand has added: a subfield with no blanks around it, or a second field on the line.
_RETYPED = re.compile(r"\S\$[a-z]|\$[a-z]\S|[‡ǂ]| \d{3} (?:[ \d]{2} |## ?)\$a ")
# A delimiter within a value is printed like a real one, but for the blank that followed it.
_DOUBTFUL = re.compile(r" \$[a-vx-z]  \S")


def is_leader(line: str) -> bool:
    return bool(_LEADER.fullmatch(line))


def exact_record(lines: list[Line]) -> Record | None:
    """From a leader and the lines up to the next gap, unless one of them is printed otherwise."""
    origin, extent = Origin("", line=lines[0].number), (lines[0].start, lines[-1].end)
    record = Record(full_leader(lines[0].text), [], [], origin, extent=extent)
    keeps_doubtful = _has_delimiters_in_values(lines)
    places: list[tuple[Kind, int, str]] = [("leader", lines[0].number, lines[0].text)]
    for line in lines[1:]:
        data, control = _DATA.fullmatch(line.text), _CONTROL.fullmatch(line.text)
        if line.fault:
            return None
        if control and not (data and data[3]):
            record.controls.append((control[1], control[2] or ""))
            places.append(("control", line.number, line.text))
        elif data and not _RETYPED.search(data[3]):
            record.fields.append(
                Field(data[1], indicators(data[2]), _subfields(data, keeps_doubtful))
            )
            places.append(("field", line.number, line.text))
        else:
            return None
    return replace(record, lines=lines_of(places)) if record.fields else None


def _subfields(data: re.Match[str], keeps_doubtful: bool) -> list[tuple[str, str]]:
    _, *parts = _SUBFIELD.split(data[3])
    subfields: list[tuple[str, str]] = []
    for code, value in zip(parts[::2], parts[1::2], strict=True):
        if keeps_doubtful and subfields and _DOUBTFUL.match(f" ${code} {value}"):
            subfields[-1] = subfields[-1][0], f"{subfields[-1][1]} ${code} {value}"
        else:
            subfields.append((code, value))
    return subfields


def _has_delimiters_in_values(lines: list[Line]) -> bool:
    """The leader's length tells: a real delimiter takes two bytes less than one in a value."""
    doubtful = sum(len(_DOUBTFUL.findall(line.text, len("245 10 $"))) for line in lines)
    if not doubtful:
        return False
    # The leader and two terminators; for each field an entry and a terminator, less "245 ".
    size = 26 + sum(line.end - line.start + 9 for line in lines[1:])
    size -= 2 * sum(len(_SUBFIELD.findall(line.text)) for line in lines)
    return lines[0].text[:5] == f"{size + 2 * doubtful:05}"
