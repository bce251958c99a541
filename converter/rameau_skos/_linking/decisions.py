"""A librarian's choices for the headings that lead to no single authority."""

import re
from dataclasses import dataclass, field
from functools import cache, lru_cache
from typing import Literal, NamedTuple, get_args

from rameau_skos._model.catalogue import Bibliographic, Level
from rameau_skos._model.name_keys import fold, match_key
from rameau_skos._model.spelling import clean
from rameau_skos._support.choices import either
from rameau_skos._support.language import LANGUAGES, Language, Message, message, tr
from rameau_skos._vocabulary.concepts import StoredConcept
from rameau_skos._vocabulary.matching.lexicon import Lexicon, Wanted

NONE: Literal["none"] = "none"
Decision = StoredConcept | Literal["none"]
QuestionKey = tuple[str, str]
# Where an element that is no place stands: as one of three kinds of head, or after one.
Position = Literal["topic", "period", "form", "subdivision"]

_NUMBER = message("number")
_LEVELS: dict[Level | Position, Message] = {
    "continent": message("(continent)"),
    "country": message("(country)"),
    "state": message("(state)"),
    "county": message("(county)"),
    "city": message("(city)"),
    "quarter": message("(quarter)"),
    "venue": message("(venue)"),
    "feature": message("(feature)"),
    "space": message("(space)"),
    "topic": message("(topic)"),
    "period": message("(period)"),
    "form": message("(form)"),
    "subdivision": message("(subdivision)"),
}
_WORDS_FOR_NONE = ("none", "aucun", "aucune")
_IDLE_ZEROS = re.compile(r"^0+(?=.)|[.,]0+$")
_CITED = re.compile(r".*\[([^\[\]]+)\](?:, score [0-9]+)?")


class ChoiceError(ValueError):
    """A choice names no single authority."""


class GoneError(ChoiceError):
    """A choice was made for an authority that is no longer there."""


class Question(NamedTuple):
    """A name that leads to no single authority, and all else that a choice for it depends on."""

    heading: str
    larger: str = ""  # the places around it, with dashes between them
    level: Level | Position | None = None  # in a hierarchical name, or of what is no place
    number: str = ""  # one that disagrees with the heading

    def context(self, language: Language) -> str:
        """Word all but the heading, as in "France -- Isère -- (city)" or "number 11931476"."""
        number = f"{_NUMBER.in_language(language)} {self.number}" if self.number else ""
        level = _LEVELS[self.level].in_language(language) if self.level else ""
        return " -- ".join(filter(None, (number or self.larger, level)))

    @property
    def is_of_place(self) -> bool:
        return self.level not in get_args(Position)


@dataclass
class Decisions:
    choices: dict[QuestionKey, Decision] = field(default_factory=dict)
    as_spelt: set[Question] = field(default_factory=set)  # as the table spells them
    by_record: dict[str, "Decisions"] = field(default_factory=dict)  # by `record_key`

    def add(self, question: Question, record: str, choice: Decision) -> Decision:
        """Add a choice for one record, or with none for all. Return the first that was added."""
        target = self.by_record.setdefault(record_key(record), Decisions()) if record else self
        target.as_spelt.add(question)
        return target.choices.setdefault(key_of(question), choice)

    def choice_for(self, question: Question) -> Decision | None:
        return self.choices.get(key_of(question))

    def key_if_singled_out(self, record: Bibliographic) -> str:
        """Return the key of a record that has choices of its own, and "" for any other."""
        key = record_key(record_name(record)) if self.by_record else ""
        return key if key in self.by_record else ""

    def for_record(self, key: str) -> "Decisions":
        """Return the choices that hold for a record, whose own outweigh the others."""
        own = self.by_record[key]
        return Decisions(self.choices | own.choices, self.as_spelt | own.as_spelt)


def record_name(record: Bibliographic) -> str:
    """Return what a row calls a record: its number, or else its title."""
    return " ".join(clean(record.number or record.title or "").split())


def record_key(name: str) -> str:
    """Ignore case, and the zeros that a spreadsheet drops from 007 or adds to make 7.0."""
    return _IDLE_ZEROS.sub("", name.casefold())


@lru_cache(maxsize=4096)
def key_of(question: Question) -> QuestionKey:
    """Return the key that questions share if they differ only in case, accents and spaces."""
    heading = question.heading
    return match_key(heading) or heading.lstrip("'"), match_key(question.context("en"))


def read_question(heading: str, context: str) -> Question:
    """Read a question from a row of a table, in either language."""
    rest, _, last = context.rpartition(" -- ")
    level = _levels_by_word().get(last)
    rest = rest if level else context
    word, _, number = rest.partition(" ")
    if number and word in map(_NUMBER.in_language, LANGUAGES):
        return Question(heading, level=level, number=number)
    return Question(heading, rest, level)


@cache
def _levels_by_word() -> dict[str, Level | Position]:
    return {word.in_language(tag): level for level, word in _LEVELS.items() for tag in LANGUAGES}


def cited(concept: StoredConcept, score: float | None = None) -> str:
    """Name a concept so that a person can read it and `read_choice` can find it again."""
    name = f"{concept.label} [{concept.identifier or concept.uri}]"
    return name if score is None else tr("{name}, score {score}", name=name, score=int(score))


def read_choice(typed: str, question: Question, lexicon: Lexicon) -> Decision:
    """Read a candidate as it is cited, a number, a URI, a heading, or a word for none."""
    if fold(typed) in _WORDS_FOR_NONE:
        return NONE

    def is_wanted(concept: StoredConcept) -> bool:
        return concept.may_be_place if question.is_of_place else concept.kind != "Place"

    if match := _CITED.fullmatch(typed):
        named = lexicon.identified(match[1])
        concept = lexicon.current(named) if named else None
        if not concept or concept.is_stub:
            raise GoneError(message('"{typed}" is no longer among the authorities', typed=typed))
    else:
        concept = _named(typed, is_wanted, lexicon)
    if is_wanted(concept):
        return concept
    if question.is_of_place:
        raise ChoiceError(message('"{label}" is no place', label=concept.label))
    raise ChoiceError(message('"{label}" is a place', label=concept.label))


def _named(typed: str, is_wanted: Wanted, lexicon: Lexicon) -> StoredConcept:
    found = {concept for concept in lexicon.all_current(typed) if not concept.is_stub}
    if not found and (match := lexicon.by_text(typed, is_wanted)):
        found = {match.concept} if match.concept else set(match.candidates)
    if len(found) > 1:
        names = either(sorted(map(cited, found)))
        raise ChoiceError(message('"{typed}" could be {candidates}', typed=typed, candidates=names))
    if not found:
        raise ChoiceError(
            message('"{typed}" is neither the number nor the heading of an authority', typed=typed)
        )
    return found.pop()
