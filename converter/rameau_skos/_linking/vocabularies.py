"""Tells which of the authorities' files are of the vocabulary that a subject names."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from functools import lru_cache

from rameau_skos._model.catalogue import Citing, Way
from rameau_skos._model.identifiers import Key, official_iri
from rameau_skos._model.sources import LOCAL, Source
from rameau_skos._vocabulary.concepts import StoredConcept
from rameau_skos._vocabulary.matching.lexicon import Lexicon

NAMES_REMEMBERED = 20_000
_LAST_CHARACTER = "\U0010ffff"


@dataclass(frozen=True)
class Vocabulary:
    """What some subjects are of, and the authorities that we have for it."""

    named: Source | None  # by the subjects, or assumed
    files: tuple[Source, ...]  # among the authorities'
    way: Way  # of writing an authority whose own file has none
    language: str  # of its subjects' text, where that is sure
    right_number: str  # a subfield that cites one of its authorities, as an example
    among: "Vocabularies" = field(compare=False)

    def has(self, concept: StoredConcept) -> bool:
        return self.files == self.among.files or _name(self.among.file_of(concept)) in map(
            _name, self.files
        )

    def is_source_of(self, key: Key) -> bool:
        """Tell whether this is a number of the vocabulary, which the authorities could have had."""
        source = self.among.sources.of_key(key)
        families = [each.family for each in (self.named, *self.files) if each]
        return bool(self.files and source and source.family in families)

    def way_of(self, concept: StoredConcept) -> Way:
        file = self.among.file_of(concept)
        return _way(file) if file.qualifiers else self.way

    @property
    def name(self) -> str:
        """Return what tells its headings apart in a table of decisions that has others' too."""
        is_plain = self.files == self.among.files or self.named == self.among.usual
        return self.named.code if self.named and not is_plain else ""

    def lexicon(self) -> Lexicon:
        """Return the headings and variants of its own authorities."""
        whole = self.among.lexicon
        return whole if self.files == self.among.files else _LexiconOf(self)


class _LexiconOf(Lexicon):
    """The authorities of one vocabulary, among those of several."""

    def __init__(self, vocabulary: Vocabulary) -> None:
        super().__init__(vocabulary.among.lexicon.index, vocabulary.among.sources)
        self._has = vocabulary.has

    def current(self, concept: StoredConcept) -> StoredConcept | None:
        current = super().current(concept)
        return current if current and self._has(current) else None

    def with_subdivision_form(self, text: str) -> list[StoredConcept]:
        return list(filter(self._has, super().with_subdivision_form(text)))


class Vocabularies:
    """The sources of the authorities, and the subjects that each of them is for."""

    def __init__(self, lexicon: Lexicon, assumes_usual: bool) -> None:
        self.lexicon = lexicon
        self.sources = sources = lexicon.sources
        self.usual = sources.rows[0]
        self._assumes_usual = assumes_usual
        self.file_of = lru_cache(NAMES_REMEMBERED)(lexicon.source_of)
        self.of = lru_cache(NAMES_REMEMBERED)(self._vocabulary_of)
        self.files = tuple({_name(file): file for file in self._files()}.values())
        # Those that number the authorities in a subfield of their own, as Koha does.
        self.systems = [row for row in sources if row.link_subfield and self._numbers_any(row)]
        self.system_codes = {system.link_subfield for system in self.systems}

    def _files(self) -> Iterator[Source]:
        """Yield the sources of the live authorities, from the first in each namespace."""
        index, after = self.lexicon.index, ""
        query = "SELECT uri FROM concept WHERE uri > ? AND +state = 'live' ORDER BY uri LIMIT 1"
        while (rows := index.rows(query, after)) and (concept := index.concept(rows[0][0])):
            yield (file := self.file_of(concept))
            if file.namespace and concept.uri.startswith(file.namespace):
                after = file.namespace + _LAST_CHARACTER
            else:
                yield from index.facts.naming.sources
                after = "/".join(concept.uri.split("/")[:3]) + "/" + _LAST_CHARACTER

    def _numbers_any(self, system: Source) -> bool:
        query = "SELECT 1 FROM number WHERE number BETWEEN ? AND ? LIMIT 1"
        return bool(self.lexicon.index.rows(query, f"{system.code}:", f"{system.code};"))

    @property
    def has_the_usual(self) -> bool:
        return any(file.family in (self.usual.family, LOCAL) for file in self.files)

    def guesses(self) -> list[str]:
        """Return the families that local records are only guessed to be copies from."""
        return [file.family for file in self.files if file.code == LOCAL != file.family]

    def _vocabulary_of(self, citing: Citing) -> Vocabulary:
        named = self.sources.with_indicator(citing.indicator)
        named = named or self.sources.named_by(citing.code or "")
        is_usual = bool(named and named.family == self.usual.family)
        way = _way(self.usual) if is_usual else Way()
        if citing.code is None and not named and self._assumes_usual:
            named, is_usual = self.usual, True

        def is_for_it(file: Source) -> bool:
            if citing.code in file.subject_codes or (named and named.family == file.family):
                return True
            if citing.indicator and citing.indicator == file.indicator:
                return True
            if citing.code == LOCAL:
                return not file.namespace
            # A library's system has one file for the subjects of every vocabulary.
            return file.family == LOCAL and (is_usual or bool(self.systems and citing.code != ""))

        files = tuple(filter(is_for_it, self.files))
        # Only the usual vocabulary's text has a language tag, and a system's file may be of any.
        is_sure = citing.code or not self.systems or self.usual.family in [f.family for f in files]
        language = self.usual.language if files and is_usual and is_sure else ""
        return Vocabulary(named, files, way, language, self._right_number(citing, files), self)

    def _right_number(self, citing: Citing, files: tuple[Source, ...]) -> str:
        """Show how these subjects cite an authority of these files, as in "$3 11952154"."""
        if self.systems:
            return f"${self.systems[0].link_subfield} 123"
        shown = []
        for file in [self.sources.by_agency[citing.agency]] if citing.agency else files:
            key, number = file.key(file.example), file.example or "123"
            if citing.number_code == "0":
                number = (key and official_iri(key)) or file.namespace + number
            shown.append(f"${citing.number_code} {number}")
        return " | ".join(dict.fromkeys(shown))


def _way(source: Source) -> Way:
    return Way(source.qualifiers, source.subdivisions, source.closing_stop)


def _name(file: Source) -> tuple[str, str]:
    """Return what tells a file from the others. A local one can be a copy from any family."""
    return file.code, file.family
