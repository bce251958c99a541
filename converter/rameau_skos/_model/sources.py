"""The authority files that records come from: the rows of vocab/sources.csv, and a user's own."""

import re
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from functools import cache, cached_property
from typing import Any, NamedTuple
from urllib.parse import quote

from rameau_skos._model.identifiers import Key, agency_key, make_key, official_iri, uri_key
from rameau_skos._support.resources import code_list

LOCAL = "local"

_WITH_ORGANIZATION = re.compile(r"\(([^()]+)\) ?(.+)")


class Source(NamedTuple):
    """All that differs between authority files. docs/sources.md describes each column."""

    code: str
    family: str = ""  # sources of one family are one vocabulary
    title_fr: str = ""
    title_en: str = ""
    creator: str = ""
    license: str = ""
    namespace: str = ""
    prefix: str = ""
    agency: str = ""  # of its keys, if identifiers.py knows how its numbers are spelt and checked
    number: str = ""  # or else their pattern, whose group, if any, is what follows the namespace
    example: str = ""  # of a number, for advice
    organizations: tuple[str, ...] = ()  # the codes that stand in brackets before its numbers
    subject_codes: tuple[str, ...] = ()  # by which a subject or a record names it
    indicator: str = ""  # by which a subject names it in MARC 21
    link_subfield: str = ""  # that holds its numbers, if not the format's usual one
    # How its headings and subjects are written. Where a text is empty, we do not know.
    language: str = ""
    joiner: str = ""  # before a subdivision, in a label
    qualifiers: str = ""  # in "brackets", or in a "subfield" of their own where the format has one
    subdivisions: str = ""  # "direct", as their headings, or "indirect", as their subdivision forms
    closing_stop: bool = False  # a subject in MARC 21 ends with a full stop
    rules: tuple[str, ...] = ()  # the groups of cataloguing rules that its records are held to

    def title(self, language: str) -> str:
        return self.title_fr if language == "fr" else self.title_en

    def has_number(self, number: str) -> bool:
        return bool(self._match(number))

    def _match(self, number: str) -> re.Match[str] | None:
        return re.fullmatch(self.number or ".+", number.strip(), re.IGNORECASE)

    def as_guessed(self, local: "Source") -> "Source":
        """Return it under the name of a local file, since a guess earns no credit."""
        credit = ("code", "title_fr", "title_en", "creator", "license", "namespace", "prefix")
        return self._replace(agency="", **{name: getattr(local, name) for name in credit})

    def key(self, number: str) -> Key | None:
        """Read one of its numbers. Return None if it is none, or if the source has no URIs."""
        if self.agency:
            return agency_key(self.agency, number)
        match = self.namespace and self._match(number)
        if not match:
            return None
        return make_key("uri", self.namespace + quote(match[match.lastindex or 0] or "", safe=""))


@dataclass(frozen=True)
class SourceTable:
    """The sources that a run knows, the most usual first."""

    rows: tuple[Source, ...]

    def __hash__(self) -> int:
        # It is an argument of cached functions, which are called for each field.
        return len(self.rows)

    def __iter__(self) -> Iterator[Source]:
        return iter(self.rows)

    def __getitem__(self, code: str) -> Source:
        return self.by_code[code]

    @cached_property
    def by_code(self) -> dict[str, Source]:
        return {row.code: row for row in self.rows}

    @cached_property
    def by_agency(self) -> dict[str, Source]:
        return {row.agency: row for row in self.rows if row.agency}

    def in_order(self, codes: Iterable[str]) -> list[Source]:
        """Return the sources with these codes, the main one first."""
        wanted = set(codes)
        return [row for row in self.rows if row.code in wanted]

    def named_by(self, subject_code: str) -> Source | None:
        """Return the first source that a subject or a record names by this code."""
        code = subject_code.lower().rstrip(".")
        return next((row for row in self.rows if code in row.subject_codes), None)

    def with_indicator(self, indicator: str) -> Source | None:
        """Return the first source that a subject in MARC 21 names by this second indicator."""
        return next((row for row in self.rows if indicator and row.indicator == indicator), None)

    def holding(self, iri: str) -> Source | None:
        """Return the source whose namespace holds this IRI. The longest namespace counts."""
        holders = [row for row in self.rows if row.namespace and iri.startswith(row.namespace)]
        return max(holders, key=lambda row: len(row.namespace), default=None)

    def of_key(self, key: Key) -> Source | None:
        """Return the source that gives this number."""
        return self.by_agency.get(key.partition(":")[0]) or self.holding(official_iri(key) or "")

    def numbered_by(self, organization: str) -> list[Source]:
        """Return the sources whose numbers can follow this code, in any case."""
        return self._by_organization.get(organization.upper(), [])

    @cached_property
    def _by_organization(self) -> dict[str, list[Source]]:
        found: dict[str, list[Source]] = {}
        for row in self.rows:
            for code in row.organizations:
                found.setdefault(code.upper(), []).append(row)
        return found

    def key(self, text: str, bare: Iterable[Source] = ()) -> Key | None:
        """Read a URI, a number after its organization's code, or a number of one of `bare`."""
        organization, number = split_organization(text)
        if "://" in number:
            # People copy an address from a browser, which has made it https.
            plain = number.replace("https://", "http://", 1)
            return uri_key(plain if plain == number or self.holding(plain) else number)
        sources = self.numbered_by(organization) if organization else bare
        return next(filter(None, (source.key(number) for source in sources)), None)


def split_organization(text: str) -> tuple[str, str]:
    """Split "(OCoLC)fst01204155" into the code, in capitals, and the number."""
    match = _WITH_ORGANIZATION.fullmatch(text) if text[:1] == "(" else None
    return (match[1].upper(), match[2]) if match else ("", text)


COLUMNS: dict[str, type] = {"code": str} | {
    name: type(default) for name, default in Source._field_defaults.items()
}


@cache
def built_in() -> SourceTable:
    return SourceTable(tuple(map(_from_cells, code_list("sources"))))


def _from_cells(cells: dict[str, str]) -> Source:
    values: dict[str, Any] = {
        name: tuple(text.split()) if COLUMNS[name] is tuple else COLUMNS[name](text)
        for name, text in cells.items()
    }
    return Source(**values)
