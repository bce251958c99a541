"""The named queries, and the terms that their parameters take."""

import re
from collections.abc import Mapping
from pathlib import Path
from typing import NamedTuple

from pyoxigraph import Literal, NamedNode

from rameau_skos._mapping import locations
from rameau_skos._model.identifiers import is_mistyped, official_iri, typed_key, unbracketed
from rameau_skos._model.spelling import clean
from rameau_skos._rdf.iris import is_iri
from rameau_skos._rdf.terms import PROJECT
from rameau_skos._support.choices import did_you_mean
from rameau_skos._support.errors import UsageError
from rameau_skos._support.file_names import entries_of
from rameau_skos._support.language import current_language, tr, translation_of
from rameau_skos._support.resources import code_list
from rameau_skos._vocabulary.concepts import StoredConcept
from rameau_skos._vocabulary.matching.lexicon import Lexicon, looks_like_identifier
from rameau_skos._vocabulary.sparql.query_text import ParameterValue
from rameau_skos._vocabulary.stored import StoredVocabulary
from rameau_skos._vocabulary.unstated_whereabouts import STAND_IN, country_records

_FOLDER = Path(__file__).parent / "named"
_CODE_LISTS = {"domain": "domains", "kind": "place-kinds"}
_PARAMETER = re.compile(r"^# \?(\w+) \((\w+)\): (.*)$", re.MULTILINE)
# What is for people to read: a comment, or a text that opens a value of the results.
PROSE = re.compile(
    r"""(?P<opening>^\ *\#\ (?:\?\w+\ \(\w+\):\ )?|(?<=[(\ ])"(?=[a-z][a-z\ ]{3,}(?::\ )?"))
        (?P<words>(?<=")[^"]+|.+)""",
    re.MULTILINE | re.VERBOSE,
)


class NamedQuery(NamedTuple):
    name: str
    source: str

    @property
    def text(self) -> str:
        return PROSE.sub(lambda part: part["opening"] + translation_of(part["words"]), self.source)

    @property
    def purpose(self) -> str:
        return self.text.partition("\n")[0].removeprefix("# ")

    @property
    def parameters(self) -> dict[str, tuple[str, str]]:
        """The type and the meaning of each parameter, by its name."""
        return {name: (kind, words) for name, kind, words in _PARAMETER.findall(self.text)}

    def check(self, values: Mapping[str, str]) -> None:
        """Raise `UsageError` unless these are the values of its parameters, and no others."""
        if set(values) != set(self.parameters):
            wanted = "; ".join(
                f"--set {name}=… ({words})" for name, (_, words) in self.parameters.items()
            )
            if wanted:
                raise UsageError(tr("{name} takes {wanted}.", name=self.name, wanted=wanted))
            raise UsageError(tr("{name} takes no --set.", name=self.name))

    def terms(
        self, values: Mapping[str, str], vocabulary: StoredVocabulary
    ) -> dict[str, ParameterValue]:
        """Turn each value into the RDF term that its parameter takes."""
        terms = {}
        for name, (kind, _) in self.parameters.items():
            text = clean(values[name])
            term = term_for(kind, text, vocabulary.lexicon)
            terms[name] = _concept(kind, text, vocabulary) if term is None else term
        return terms

    def why_nothing(self, values: Mapping[str, str], lexicon: Lexicon) -> list[str]:
        """Explain an empty answer, if it was asked of a concept that is not known to be a place."""
        texts = (values[name] for name, (kind, _) in self.parameters.items() if kind == "place")
        return [
            tr(
                '"{heading}" is not known to be a place, so nothing lies in it. '
                "--named descendants gives its narrower terms",
                heading=concept.label,
            )
            for text in texts
            for concept in concepts_named(clean(text), lexicon)
            if not (concept.is_place_itself or lexicon.index.within(concept))
        ]


def all_queries() -> list[NamedQuery]:
    return [NamedQuery(path.stem, path.read_text("utf-8")) for path in entries_of(_FOLDER, ".rq")]


def named(name: str) -> NamedQuery:
    queries = {query.name: query for query in all_queries()}
    if name not in queries:
        hint = did_you_mean(name, queries) or " " + tr("--list lists them.")
        raise UsageError(tr('There is no query "{name}".{hint}', name=name, hint=hint))
    return queries[name]


def guessed_term(text: str) -> ParameterValue:
    """Read a value for a user's own query: an integer, an <IRI>, "text"@fr, or else plain text."""
    if re.fullmatch(r"-?[0-9]{1,18}", text) and str(int(text)) == text:
        return Literal(int(text))
    if is_iri(iri := text.removeprefix("<").removesuffix(">")) and (
        text[0] == "<" or "://" in text
    ):
        return NamedNode(iri)
    quoted = re.fullmatch(r'"(.*)"(?:@([a-zA-Z]{2,3}(?:-[a-zA-Z]{2,4})*))?', text, re.DOTALL)
    return Literal(quoted[1], language=quoted[2]) if quoted else Literal(text)


def concepts_named(text: str, lexicon: Lexicon) -> list[StoredConcept]:
    """Find concepts by any spelling of an identifier, or by a heading or a variant."""
    identified = lexicon.all_identified(text)
    if identified and looks_like_identifier(text):
        return identified
    return lexicon.labelled(text) or identified


def _places_named(text: str, lexicon: Lexicon) -> list[StoredConcept]:
    """Find the places whose heading is this name and a qualifier: "Bretagne (France)"."""
    return [concept for concept in lexicon.index.headed_by_name(text) if concept.is_place_itself]


def term_for(kind: str, text: str, lexicon: Lexicon) -> ParameterValue | None:
    """Read a value of this type. Return None if it should name one concept, and does not."""
    if kind == "country":
        return Literal(_country(text, lexicon))
    if kind == "text":
        return Literal(text)
    if kind == "year":
        return _year(text)
    if kind in _CODE_LISTS:
        return _code(kind, text)
    found = concepts_named(text, lexicon)
    if not found and (code := locations.country_named(text)):
        found = country_records(lexicon.index, code)
        if not found and kind == "place":
            return NamedNode(STAND_IN + code)
    if not found and kind == "place":
        found = _places_named(text, lexicon)
    uris = tuple(NamedNode(concept.uri) for concept in found)
    # Two agencies can each have a record of one place, with its own places within it.
    sources = {lexicon.source_of(concept).code for concept in found}
    is_one_place = len({concept.label for concept in found}) == 1 and len(sources) == len(found)
    return uris if len(found) == 1 or (kind == "place" and is_one_place) else None


def _country(text: str, lexicon: Lexicon) -> str:
    headings = (concept.label for concept in concepts_named(text, lexicon))
    codes = (locations.country_named(text), *map(locations.country_headed, headings))
    if code := next(filter(None, codes), None):
        return code
    # A record can state a code that our list lacks, such as that of a former country.
    if lexicon.index.in_country(text.upper() or "?"):
        return text.upper()
    raise UsageError(
        tr('"{text}" is not a country. Give its name, or its ISO code such as FR.', text=text)
    )


def _concept(kind: str, text: str, vocabulary: StoredVocabulary) -> ParameterValue:
    """Take a text that names no single concept for a cited IRI, or else refuse it."""
    found = concepts_named(text, vocabulary.lexicon)
    if found := found or (_places_named(text, vocabulary.lexicon) if kind == "place" else []):
        uris = ", ".join(f"<{concept.uri}> {concept.label}" for concept in found[:6])
        raise UsageError(
            tr('"{text}" names several concepts. Choose one: {uris}', text=text, uris=uris)
        )
    # A catalogue or a link can cite a place that the authorities lack.
    if is_mistyped(text):
        raise UsageError(
            tr('The check character of "{text}" does not fit, so it is mistyped.', text=text)
        )
    key = typed_key(text)
    iri = (official_iri(key) if key else None) or unbracketed(text)
    if is_iri(iri):
        query = f"ASK {{ {{ <{iri}> ?p ?o }} UNION {{ ?s ?p <{iri}> }} }}"
        if vocabulary.store.answer(query, vocabulary.run).results():
            return NamedNode(iri)
    raise UsageError(
        tr('No concept has the identifier or the label "{text}". Try --named by-label.', text=text)
    )


def _year(text: str) -> ParameterValue:
    if not re.fullmatch(r"-?[0-9]{1,4}", text):
        raise UsageError(tr('"{text}" is not a year. Write 1870, or -550 for 550 BC.', text=text))
    return Literal(int(text))


def code_names(kind: str) -> dict[str, str]:
    """Return the name of each code that this type of parameter takes, if it takes codes."""
    rows = code_list(_CODE_LISTS[kind]) if kind in _CODE_LISTS else ()
    return {row["code"]: row[current_language()] for row in rows}


def _code(kind: str, text: str) -> ParameterValue:
    names = code_names(kind)
    if text in names:
        return NamedNode(f"{PROJECT}{kind}/{text}")
    lines = "".join(f"\n  {code}: {name}" for code, name in names.items())
    raise UsageError(
        tr('"{text}" is not a domain. Use one of these codes:{lines}', text=text, lines=lines)
        if kind == "domain"
        else tr('"{text}" is not a kind. Use one of these codes:{lines}', text=text, lines=lines)
    )
