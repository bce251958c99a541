"""Limits on the input, so that a broken or hostile file cannot take all the time and memory.

They are far above any real file.
"""

from rameau_skos._support.language import message

# Ten times what ISO 2709 can hold.
FIELD_CHARACTERS = 100_000
SUBFIELDS = 1000
# A concept with 50,000 narrower terms takes 15 MB of XML.
RECORD_BYTES = 32 << 20
RECORD_LINES = 200_000
NESTING = 256  # as in libxml2
TOO_DEEP = message("elements are nested over the limit of {count} deep", count=NESTING)
ARCHIVE_DEPTH = 4
# Records and dumps shrink 10 to 40 times. Small archives are not held to a ratio.
EXPANSION = 200
EXPANSION_FREE_BYTES = 16 << 20


class LimitError(OSError):
    """The rest of the file is refused, as if it could not be read."""


def overlong_record() -> LimitError:
    return LimitError(
        message("no record ends within the limit of {size} MB", size=RECORD_BYTES >> 20)
    )
