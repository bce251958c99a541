"""GeoNames, Wikidata, VIAF, the GND and ISNI: their numbers in any spelling, and their URIs."""

import re
from functools import cache
from typing import NamedTuple

from rameau_skos._support.resources import code_list

# As in "(VIAF)123" and "wd:Q90".
_WITH_SOURCE = re.compile(r"\(([^()]+)\) ?(.+)|([A-Za-z]+): ?([^/].*)")


class Register(NamedTuple):
    code: str
    title: str
    template: str
    number: re.Pattern[str]
    address: re.Pattern[str]  # of a page or of the data, with the number as its group
    home: str
    license: str


@cache
def _by_name() -> dict[str, Register]:
    registers = {}
    for row in code_list("registers"):
        address = rf"https?://{row['address']}({row['number']})(?:[/#?.].*)?"
        patterns = re.compile(row["number"]), re.compile(address)
        register = Register(
            row["code"], row["title"], row["uri"], *patterns, row["home"], row["license"]
        )
        for name in filter(None, [row["code"], *row["aliases"].split("|")]):
            registers[name] = register
    return registers


def register_named(name: str) -> Register:
    return _by_name()[name]


def register_of(uri: str) -> Register | None:
    return next((each for each in _by_name().values() if each.address.fullmatch(uri)), None)


def lacks_its_number(uri: str) -> bool:
    """Tell whether a register's URI ends in nothing, or in what is none of its numbers."""
    stems = (each.template.partition("{}")[0] for each in _by_name().values())
    is_in_a_register = any(re.fullmatch(re.escape(stem) + "[^/]*/?", uri) for stem in stems)
    return is_in_a_register and not register_of(uri)


def registered_uri(text: str, source: str = "") -> str | None:
    """Return the usual URI for an address, or for a number with a prefix or a known `source`."""
    for known in _by_name().values():
        if match := known.address.fullmatch(text):
            return known.template.format(match[1])
    if match := _WITH_SOURCE.fullmatch(text):
        source, text = match[1] or match[3], match[2] or match[4]
    register, number = _by_name().get(source.lower()), text.replace(" ", "").upper()
    if register and register.number.fullmatch(number):
        return register.template.format(number)
    return None
