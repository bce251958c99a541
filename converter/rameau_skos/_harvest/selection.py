"""Which records to fetch, and the words in which each service is asked for them."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from pathlib import Path

from rameau_skos._model.identifiers import Key, has_wrong_check, split_key, typed_key
from rameau_skos._support.errors import UsageError
from rameau_skos._support.language import tr
from rameau_skos._support.saved_text import read_saved_text, with_plain_spaces

ENDPOINTS = {
    "bnf": "https://catalogue.bnf.fr/api/SRU",
    "idref": "https://www.idref.fr/OAI/oai.jsp",
}
# Without this, the BnF searches validated records only.
_ANY_STATUS = '(aut.status any "validated sparse")'
_PLACES = {"bnf": f'(aut.type any "ram_ge") and {_ANY_STATUS}', "idref": "c"}
# What --topics stands for. IdRef has a set for places, one for topics and one for genres.
ALL_OF_RAMEAU = {
    "bnf": {"query": f'(aut.type any "ram") and {_ANY_STATUS}'},
    "idref": {"oai_set": "c,j,l"},
}


@dataclass(frozen=True, kw_only=True)
class Selection:
    """The records that a harvest is of. The folder keeps it, for the next run."""

    source: str = "bnf"
    query: str | None = None
    oai_set: str | None = None
    identifiers: list[str] = field(default_factory=list)
    dialect: str | None = None
    follow: list[str] = field(default_factory=list)
    depth: int | None = None

    def __post_init__(self) -> None:
        if self.source == "idref" and (self.query or self.dialect == "intermarc"):
            raise UsageError(tr("IdRef takes no --query, and has UNIMARC only."))
        if self.source == "bnf" and self.oai_set is not None:
            raise UsageError(tr("--set is for --source idref."))
        if self.query is not None and not (self.query.strip() and self.query.isprintable()):
            raise UsageError(tr("--query takes one line of CQL."))
        if strays := [key for key in self.identifiers if not key.startswith(f"{self.source}:")]:
            raise UsageError(
                tr(
                    "{number} is not a number of the source {source}. "
                    "Give the BnF and IdRef a folder each.",
                    number=split_key(Key(strays[0]))[1],
                    source=self.source,
                )
            )

    @property
    def search(self) -> str | None:
        """The query or the sets; None if only identifiers are asked for."""
        named = self.query if self.oai_set is None else self.oai_set
        return _PLACES[self.source] if named is None and not self.identifiers else named

    @property
    def relations(self) -> list[str]:
        return self.follow or (["broader", "narrower", "related"] if self.depth else [])


@dataclass(frozen=True)
class Terms:
    """How requests are worded and sized.

    These values are reported by others rather than confirmed, so settings can change them.
    """

    page_size: int = 500
    identifiers_per_request: int = 50
    identifier_query: str = f"(aut.persistentid any {{}}) and {_ANY_STATUS}"
    metadata_prefix: str = "marc-xml"
    oai_identifier: str = "oai:IdRefOAIServer.fr:{}"
    window_days: int = 30

    def __post_init__(self) -> None:
        if min(self.page_size, self.identifiers_per_request) < 1:
            raise UsageError(tr("page-size and identifiers-per-request are at least 1."))
        if self.window_days < 0:
            raise UsageError(tr("window-days cannot be negative."))
        if "{}" not in self.identifier_query or "{}" not in self.oai_identifier:
            raise UsageError(
                tr("identifier-query and oai-identifier need {{}} for the identifier.")
            )


def read_identifiers(typed: Iterable[str], files: Iterable[Path]) -> list[str]:
    """Return the keys of the records that are typed, or listed in files, in any spelling."""
    spellings = [("", text) for text in typed] + [pair for path in files for pair in _lines(path)]
    keys = set()
    for place, text in spellings:
        key = typed_key(text)
        if not key or split_key(key)[0] not in ENDPOINTS:
            raise UsageError(
                tr(
                    '{place}"{text}" is not a record number, an FRBNF number, an ARK or a valid '
                    "PPN.",
                    place=place,
                    text=text,
                )
            )
        if has_wrong_check(text):
            raise UsageError(
                tr(
                    '{place}"{text}" has a wrong check character, so it is mistyped.',
                    place=place,
                    text=text,
                )
            )
        keys.add(key)
    return sorted(keys)


def _lines(path: Path) -> Iterator[tuple[str, str]]:
    """Return the identifiers in a file, each after its place there."""
    text = with_plain_spaces(read_saved_text(path))
    lines = [line.strip().strip(",;\"' \t") for line in text.splitlines()]
    found = [(n, line) for n, line in enumerate(lines, 1) if line and not line.startswith("#")]
    if found and not any(map(str.isdigit, found[0][1])):
        del found[0]  # the title of a spreadsheet's column
    if not found:
        raise UsageError(tr("{path} holds no identifier.", path=path))
    return ((f"{path}:{number}: ", line) for number, line in found)
