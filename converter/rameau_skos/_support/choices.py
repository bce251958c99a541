"""Refuses a word that is not among the choices."""

import difflib
from collections.abc import Iterable

from rameau_skos._support.errors import UsageError


def check_choice(name: str, value: object, choices: tuple[str, ...]) -> None:
    if value not in choices:
        raise UsageError(f'{name} cannot be "{value}". Use one of: {", ".join(choices)}.')


def did_you_mean(word: str, known: Iterable[str]) -> str:
    close = difflib.get_close_matches(word.lower().replace("_", "-"), list(known), n=1)
    return f' Did you mean "{close[0]}"?' if close else ""
