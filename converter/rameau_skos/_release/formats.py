"""The forms in which a release can hold its vocabulary, and a choice among them."""

from collections.abc import Sequence

from rameau_skos._documents.release_folder import DUMP_FORMATS
from rameau_skos._support.choices import check_choice

EXPORTS = ("jskos", "annif", "geojson")
FORMATS = (*DUMP_FORMATS, *EXPORTS)
# Every command opens a release by a dump, so one that is asked for none gets the smallest.
FALLBACK = "ttl.gz"


def formats_named(names: str | Sequence[str]) -> frozenset[str]:
    """Read a choice of formats, each of which may be a list with commas. None means all."""
    lists = [names] if isinstance(names, str) else names
    chosen = [name.strip().lower() for each in lists for name in each.split(",")]
    for name in chosen:
        check_choice("formats", name, FORMATS)
    return frozenset(chosen or FORMATS)
