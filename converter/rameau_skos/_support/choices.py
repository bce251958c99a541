"""Words a list of choices, and refuses what is not among them."""

import difflib
from collections.abc import Iterable

from rameau_skos._support.errors import UsageError
from rameau_skos._support.language import Message, message, tr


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


def either(choices: Iterable[Message | str]) -> Message:
    """Join one or more choices with "or"."""
    return _joined(message("{one} or {other}").template, list(choices))


def listed(items: Iterable[Message | str]) -> Message:
    """Join one or more items with commas."""
    return _joined(message("{one}, {other}").template, list(items))


def _joined(template: str, items: list[Message | str]) -> Message:
    if len(items) == 1:
        return message("{text}", text=items[0])
    # By halves, so that a long list does not nest deeply.
    half = len(items) // 2
    one, other = _joined(template, items[:half]), _joined(template, items[half:])
    return Message(template, (("one", one), ("other", other)))


def did_you_mean(word: str, known: Iterable[str]) -> str:
    close = difflib.get_close_matches(word.lower().replace("_", "-"), list(known), n=1)
    return " " + tr('Did you mean "{word}"?', word=close[0]) if close else ""
