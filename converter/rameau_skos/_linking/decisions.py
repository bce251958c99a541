"""A librarian's choices for the headings that lead to no single authority."""

import re
from dataclasses import dataclass, field
from typing import Literal

from rameau_skos._linking.links import Question
from rameau_skos._model.name_keys import fold, match_key
from rameau_skos._support.choices import either
from rameau_skos._support.language import tr
from rameau_skos._vocabulary.concepts import StoredConcept
from rameau_skos._vocabulary.matching.lexicon import Lexicon

NONE: Literal["none"] = "none"
Choice = StoredConcept | Literal["none"]
QuestionKey = tuple[str, str]

_WORDS_FOR_NONE = ("none", "aucun", "aucune")
_CITED = re.compile(r".*\[([^\[\]]+)\]")
_RANK = re.compile(r"([0-9]{1,2})(?:[.,]0+)?")


class ChoiceError(ValueError):
    """It names no single place."""


class GoneError(ChoiceError):
    """It was written for an authority that is no longer there."""


@dataclass
class Decisions:
    choices: dict[QuestionKey, Choice] = field(default_factory=dict)
    as_spelt: set[Question] = field(default_factory=set)

    def choice_for(self, question: Question) -> Choice | None:
        return self.choices.get(key_of(question))


def key_of(question: Question) -> QuestionKey:
    """Headings that differ only in case, accents and spaces share one decision."""
    heading, context = question
    return match_key(heading) or heading.lstrip("'"), match_key(context)


def cited(concept: StoredConcept) -> str:
    return f"{concept.label} [{concept.identifier or concept.uri}]"


def in_full(typed: str, candidates: dict[int, str]) -> str:
    """A choice, with the candidate in place of its rank."""
    typed = typed.removeprefix("'")
    if not (rank := _RANK.fullmatch(typed)):
        return typed
    if not candidates.get(int(rank[1])):
        raise ChoiceError(tr("there is no candidate {rank}", rank=rank[1]))
    return candidates[int(rank[1])]


def read_choice(typed: str, lexicon: Lexicon) -> Choice:
    """From a candidate as it is cited, a number, a URI, a heading, or a word for none."""
    if fold(typed) in _WORDS_FOR_NONE:
        return NONE
    if match := _CITED.fullmatch(typed):
        named = lexicon.identified(match[1])
        concept = lexicon.current(named) if named else None
        if not concept or concept.is_stub:
            raise GoneError(tr('"{typed}" is no longer among the authorities', typed=typed))
    else:
        concept = _named(typed, lexicon)
    if not concept.may_be_place:
        raise ChoiceError(tr('"{label}" is no place', label=concept.label))
    return concept


def _named(typed: str, lexicon: Lexicon) -> StoredConcept:
    found = {concept for concept in lexicon.all_current(typed) if not concept.is_stub}
    if not found and (match := lexicon.by_text(typed, lambda concept: concept.may_be_place)):
        found = {match.concept} if match.concept else set(match.candidates)
    if len(found) > 1:
        raise ChoiceError(
            tr(
                '"{typed}" could be {candidates}',
                typed=typed,
                candidates=either(sorted(map(cited, found))),
            )
        )
    if not found:
        raise ChoiceError(
            tr('"{typed}" is neither the number nor the heading of an authority', typed=typed)
        )
    return found.pop()
