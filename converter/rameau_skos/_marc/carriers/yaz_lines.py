"""A record as yaz-marcdump prints it: in fixed columns, so that nothing has to be guessed."""

import re

from rameau_skos._marc.carriers.lines import TextLine
from rameau_skos._marc.records import RecordBuilder

# What yaz-marcdump says about the leader that follows.
REMARK = re.compile(r"\((?:.* at offsets? .*|.*[Aa]ssuming \d+)\)")
LEADER = re.compile(r"[\d ]{5}[a-z].{4}22[\d ]{5}.{0,7}")
_DATA = re.compile(r"(\w{3}) ([^#$]{2})((?: \$\S(?: .*)?)?)")
_CONTROL = re.compile(r"(00\w|FMT)(?: (.*))?")
_SUBFIELD = re.compile(r" \$(\S)(?: |$)")
# What a hand has added: a subfield with no blanks around it, or a second field on the line.
_RETYPED = re.compile(r"\S\$[a-z]|\$[a-z]\S|[‡ǂ]| \d{3} (?:[ \d]{2} |## ?)\$a ")
# A delimiter within a value is printed like a real one, but for the blank that followed it.
_DOUBTFUL = re.compile(r" \$[a-vx-z]  \S")


def exact_record(lines: list[TextLine]) -> RecordBuilder | None:
    """Read a leader and the lines up to the next gap. Return None if any is printed otherwise."""
    record = RecordBuilder()
    record.set_leader(lines[0].text, lines[0].number)
    keeps_doubtful = _has_delimiters_in_values(lines)
    for line in lines[1:]:
        data, control = _DATA.fullmatch(line.text), _CONTROL.fullmatch(line.text)
        if line.fault:
            return None
        if control and not (data and data[3]):
            record.add_control(control[1], control[2] or "", line.number)
        elif data and not _RETYPED.search(data[3]):
            record.add_field(data[1], data[2], _subfields(data, keeps_doubtful), line.number)
        else:
            return None
    record.texts = {line.number: line.text.strip() for line in lines}
    return record if record.fields else None


def _subfields(data: re.Match[str], keeps_doubtful: bool) -> list[tuple[str, str]]:
    _, *parts = _SUBFIELD.split(data[3])
    subfields: list[tuple[str, str]] = []
    for code, value in zip(parts[::2], parts[1::2], strict=True):
        if keeps_doubtful and subfields and _DOUBTFUL.match(f" ${code} {value}"):
            subfields[-1] = subfields[-1][0], f"{subfields[-1][1]} ${code} {value}"
        else:
            subfields.append((code, value))
    return subfields


def _has_delimiters_in_values(lines: list[TextLine]) -> bool:
    """Tell it by the leader's length: a real delimiter takes two bytes less than one in a value."""
    doubtful = sum(len(_DOUBTFUL.findall(line.text, len("245 10 $"))) for line in lines)
    if not doubtful:
        return False
    # The leader and two terminators; for each field an entry and a terminator, less "245 ".
    size = 26 + sum(line.end - line.start + 9 for line in lines[1:])
    size -= 2 * sum(len(_SUBFIELD.findall(line.text)) for line in lines)
    return lines[0].text[:5] == f"{size + 2 * doubtful:05}"
