"""Refuses a word that is not among the choices."""

import difflib
from collections.abc import Iterable

from rameau_skos._support.errors import UsageError
from rameau_skos._support.language import tr


def check_choice(name: str, value: object, choices: tuple[str, ...]) -> None:
    if value not in choices:
        raise UsageError(
            tr(
                '{name} cannot be "{value}". Use one of: {choices}.',
                name=name,
                value=value,
                choices=", ".join(choices),
            )
        )


def either(words: Iterable[str]) -> str:
    return f" {tr('or')} ".join(words)


def did_you_mean(word: str, known: Iterable[str]) -> str:
    close = difflib.get_close_matches(word.lower().replace("_", "-"), list(known), n=1)
    return " " + tr('Did you mean "{word}"?', word=close[0]) if close else ""
