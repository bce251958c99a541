"""What the check page asks of the server."""

from msgspec import Struct

from rameau_skos._site.refusals import Refusal
from rameau_skos._support.language import tr


class CheckRequest(Struct, frozen=True):
    answer: str = "findings"
    text: str | None = None  # as it is on the screen, or None to have the file's
    file: bytes | None = None  # the one that was dropped, whose form the records keep
    accepted: tuple[int, ...] = ()  # the ranks of findings, in a check of the same text
    refused: tuple[Refusal, ...] = ()
    unsafe: bool = False
    # A program posts the file alone, and accepts the fixes of whole rules.
    is_bare: bool = False
    rules: tuple[str, ...] = ()


def over_the_limit(most_bytes: int) -> str:
    return tr(
        "These records are over the limit of {size:g} MB. Check them in parts.",
        size=most_bytes / 1e6,
    )
