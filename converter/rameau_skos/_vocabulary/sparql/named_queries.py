"""The named queries, and the terms that their parameters take."""

import re
from collections.abc import Callable, Mapping
from pathlib import Path
from typing import NamedTuple, cast

from pyoxigraph import Literal, NamedNode, QuerySolutions, Store

from rameau_skos._model.identifiers import (
    control_number,
    official_iri,
    typed_key,
)
from rameau_skos._model.spelling import clean
from rameau_skos._rdf.iris import is_iri
from rameau_skos._rdf.terms import DCTERMS, PROJECT, SKOS
from rameau_skos._support.choices import did_you_mean
from rameau_skos._support.errors import UsageError
from rameau_skos._support.resources import code_list

_FOLDER = Path(__file__).parent / "named"
_PARAMETER = re.compile(r"^# \?(\w+) \((\w+)\): (.*)$", re.MULTILINE)
_LANGUAGES = ("fr", "en", "de")

Term = NamedNode | Literal


class NamedQuery(NamedTuple):
    name: str
    text: str

    @property
    def purpose(self) -> str:
        return self.text.partition("\n")[0].removeprefix("# ")

    @property
    def parameters(self) -> dict[str, tuple[str, str]]:
        """The type and the meaning of each."""
        return {name: (kind, words) for name, kind, words in _PARAMETER.findall(self.text)}

    def check(self, given: Mapping[str, str]) -> None:
        if set(given) != set(self.parameters):
            wanted = "; ".join(
                f"--set {name}=… ({words})" for name, (_, words) in self.parameters.items()
            )
            raise UsageError(f"{self.name} takes {wanted or 'no --set'}.")

    def terms(self, given: Mapping[str, str], store: Store) -> dict[str, Term]:
        return {
            name: _TYPES[kind](clean(given[name]), store)
            for name, (kind, _) in self.parameters.items()
        }


def all_queries() -> list[NamedQuery]:
    return [NamedQuery(path.stem, path.read_text("utf-8")) for path in sorted(_FOLDER.glob("*.rq"))]


def named(name: str) -> NamedQuery:
    queries = {query.name: query for query in all_queries()}
    if name not in queries:
        hint = did_you_mean(name, queries) or " --list lists them."
        raise UsageError(f'There is no query "{name}".{hint}')
    return queries[name]


def guessed_term(text: str) -> Term:
    """For a query of the user's own: an integer, an <IRI>, "text"@fr, or else plain text."""
    if re.fullmatch(r"-?[0-9]{1,18}", text) and str(int(text)) == text:
        return Literal(int(text))
    if is_iri(iri := text.removeprefix("<").removesuffix(">")) and (
        text[0] == "<" or "://" in text
    ):
        return NamedNode(iri)
    quoted = re.fullmatch(r'"(.*)"(?:@([a-zA-Z]{2,3}(?:-[a-zA-Z]{2,4})*))?', text, re.DOTALL)
    return Literal(quoted[1], language=quoted[2]) if quoted else Literal(text)


def _concept(text: str, store: Store) -> Term:
    """By any spelling of its identifier, or by its heading or a variant."""
    key = typed_key(text)
    iri = (official_iri(key) if key else None) or (text if is_iri(text) else None)
    steps = (
        [f"BIND ({NamedNode(iri)} AS ?c) ?c ?p ?o", f"?c <{SKOS}exactMatch> {NamedNode(iri)}"]
        if iri
        else []
    )
    steps.append(f"?c <{DCTERMS}identifier> {Literal(control_number(key) if key else text)}")
    for predicate in ("prefLabel", "altLabel", "hiddenLabel"):
        steps.append(
            " UNION ".join(
                f"{{ ?c <{SKOS}{predicate}> {Literal(text, language=tag)} }}" for tag in _LANGUAGES
            )
        )
    if iri:
        # A catalogue can cite a place that the authorities lack.
        steps.append(f"BIND ({NamedNode(iri)} AS ?c) ?document <{DCTERMS}subject> ?c")
    for step in steps:
        rows = cast(
            QuerySolutions, store.query(f"SELECT DISTINCT ?c {{ {step} }} ORDER BY ?c LIMIT 6")
        )
        found = [row[0] for row in rows]
        if len(found) > 1:
            raise UsageError(
                f'"{text}" names several concepts. Choose one: {" ".join(map(str, found))}'
            )
        if found:
            return cast(NamedNode, found[0])
    raise UsageError(f'No concept has the identifier or the label "{text}". Try --named by-label.')


def _year(text: str, _: Store) -> Term:
    if not re.fullmatch(r"-?[0-9]{1,4}", text):
        raise UsageError(f'"{text}" is not a year. Write 1870, or -550 for 550 BC.')
    return Literal(int(text))


def _coded(list_name: str, segment: str) -> Callable[[str, Store], Term]:
    def term(text: str, _: Store) -> Term:
        names = {row["code"]: row["en"] for row in code_list(list_name)}
        if text not in names:
            lines = "".join(f"\n  {code}: {name}" for code, name in names.items())
            raise UsageError(f'"{text}" is not a {segment}. Use one of these codes:{lines}')
        return NamedNode(f"{PROJECT}{segment}/{text}")

    return term


_TYPES: dict[str, Callable[[str, Store], Term]] = {
    "text": lambda text, _: Literal(text),
    "concept": _concept,
    "year": _year,
    "domain": _coded("domains", "domain"),
    "kind": _coded("place-kinds", "kind"),
}
