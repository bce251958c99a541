"""Works out which of the authorities a subject can cite, and which of its numbers count."""

from collections.abc import Iterator
from functools import cache, lru_cache, partial

from rameau_skos._linking.decisions import Decisions
from rameau_skos._linking.element_matcher import ElementMatcher, numbered, sizes_that_spell
from rameau_skos._linking.links import Linked
from rameau_skos._linking.vocabularies import NAMES_REMEMBERED, Vocabularies
from rameau_skos._model.catalogue import Citing, Element, Number, Subject
from rameau_skos._model.identifiers import Key, has_wrong_check, make_key, split_key, typed_key
from rameau_skos._model.sources import LOCAL, split_organization
from rameau_skos._vocabulary.concepts import StoredConcept
from rameau_skos._vocabulary.matching.lexicon import Lexicon

# Any format can have a URI in these. Library systems keep their own numbers in the last.
_URI_CODES, LOCAL_CODE = ("0", "1"), "9"


class SubjectMatcher:
    """Has each subject matched against the authorities of its own vocabulary."""

    def __init__(
        self,
        lexicon: Lexicon,
        decisions: Decisions | None = None,
        *,
        assumes_usual: bool = True,
        topics: bool = False,
    ) -> None:
        self._lexicon = lexicon
        self._sources = lexicon.sources
        self._topics = topics
        self.vocabularies = Vocabularies(lexicon, assumes_usual)
        decisions = decisions or Decisions()
        self._matcher_for = cache(partial(ElementMatcher, decisions=decisions, topics=topics))
        self._read = lru_cache(NAMES_REMEMBERED)(self._read_number)

    def link(self, subject: Subject, record_key: str = "") -> Linked:
        """Link a subject. `record_key` is that of its record, if it has decisions of its own."""
        vocabulary = self.vocabularies.of(subject.citing)
        if any(element.numbers for element in subject.elements):
            subject = subject._replace(elements=tuple(self._numbered(subject)))
        if not subject.elements or not (vocabulary.files or self._cites_an_authority(subject)):
            return Linked(subject, (), with_topics=self._topics)
        matcher = self._matcher_for(vocabulary)
        if record_key:
            matcher = matcher.for_record(record_key)
        links, covered = matcher.link(subject)
        language, right_number = vocabulary.language, vocabulary.right_number
        return Linked(subject, links, covered, language, self._topics, right_number)

    def _cites_an_authority(self, subject: Subject) -> bool:
        return any(each.number and each.number.key for each in subject.elements)

    def _numbered(self, subject: Subject) -> Iterator[Element]:
        """Leave each element the one number that counts, with the key of its record."""
        covered = 0
        for rank, element in enumerate(subject.elements):
            read = [
                (weight, number._replace(key=key), concept)
                for number in element.numbers
                for weight, key, concept in self._readings(number, subject, rank)
            ]
            _, best, concept = max(read, key=lambda each: each[0], default=(0, None, None))
            # A library's number can be for a whole heading, whose parts have an agency's too.
            if best and (concept or rank >= covered or element.role == "missing"):
                if concept and best.code != subject.citing.number_code:
                    covered = rank + len(concept.components)
                yield element._replace(numbers=(best,))
            else:
                yield element._replace(numbers=())

    def _readings(
        self, number: Number, subject: Subject, rank: int
    ) -> Iterator[tuple[int, Key | None, StoredConcept | None]]:
        """Yield what a number can name, and how far that outweighs the element's other numbers."""
        citing, run = subject.citing, subject.elements[rank:]
        vocabulary = self.vocabularies.of(citing)
        system_codes = self.vocabularies.system_codes
        key, concept, is_certain = self._read(number.text, number.code, citing)
        if concept and (is_certain or any(sizes_that_spell(self._lexicon, concept, run))):
            yield 3 + vocabulary.has(concept), key, concept
        elif key and is_certain and vocabulary.is_source_of(key):
            yield 2, key, None
        elif number.code == citing.number_code:
            yield 1, None, None
        elif number.text != "0" and vocabulary.files and number.code in system_codes:
            yield 0, None, None

    def _read_number(
        self, text: str, code: str, citing: Citing
    ) -> tuple[Key | None, StoredConcept | None, bool]:
        """Return the key of a number, its authority, and whether that is beyond doubt.

        A local number could be of any file, unless it stands in the subfield for this one's.
        """
        for system in self.vocabularies.systems:
            key = make_key(system.code, text)
            if system.link_subfield == code and (concept := self._authority(key)):
                return key, concept, True
        is_usual = code == citing.number_code or code in _URI_CODES
        if not (is_usual or code == LOCAL_CODE):
            return None, None, False
        organization, number = split_organization(text)
        agency_key = self._agency_key(text, citing) if is_usual else None
        if agency_key and (concept := self._authority(agency_key)):
            # Through an exact match, a number finds only a record of the same vocabulary.
            source, file = self._sources.of_key(agency_key), self.vocabularies.file_of(concept)
            is_own = not source or file.family in (source.family, LOCAL)
            if is_own or self.vocabularies.of(citing).has(concept):
                return agency_key, concept, True
        key = make_key(LOCAL, number)
        if not self._sources.numbered_by(organization) and (concept := self._authority(key)):
            return key, concept, is_usual and not organization
        return agency_key, None, True

    def _agency_key(self, text: str, citing: Citing) -> Key | None:
        named = self.vocabularies.of(citing).named
        bare = [each for each in self._sources if named and each.family == named.family]
        # The BnF's and IdRef's numbers are told by their spelling, in a field of any vocabulary.
        key = typed_key(text) if "://" not in text else None
        key = self._sources.key(text) or key or self._sources.key(text, bare) or typed_key(text)
        if not key or has_wrong_check(text) or citing.agency not in ("", split_key(key)[0]):
            return None
        return key

    def _authority(self, key: Key) -> StoredConcept | None:
        found = numbered(self._lexicon, key)
        return found.concept if found and found.concept and not found.concept.is_stub else None
