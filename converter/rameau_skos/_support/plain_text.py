"""Keeps text from a record from acting on the terminal or the spreadsheet that shows it."""

import re

_FORMULA = re.compile(r"\s*[=+\-@]")
_UNPRINTABLE = re.compile("[\x00-\x1f\x7f-\x9f\u2028\u2029\ufffe\uffff]")


def as_text(text: str) -> str:
    """Keep a spreadsheet from running the text as a formula."""
    return "'" + text if _FORMULA.match(text) else text


def printable(text: str) -> str:
    """Spell out control characters, which would steer a terminal or break XML."""
    return _UNPRINTABLE.sub(lambda match: ascii(match[0])[1:-1], text)
