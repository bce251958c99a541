"""The columns of a table of decisions, in either language and each version of its format."""

import re
from pathlib import Path

from rameau_skos._model.name_keys import fold
from rameau_skos._support.errors import InputError
from rameau_skos._support.language import LANGUAGES, Language, message, tr

FORMAT_VERSION = 2

# In a workbook this column holds the word for none, so that the drop-down list has it too.
_NO_CANDIDATE = message("no candidate")
NO_CANDIDATE = _NO_CANDIDATE.in_language("en")
COLUMNS = {
    "heading": message("heading"),
    "context": message("context"),
    "record": message("record"),
    "count": message("count"),
    "titles": message("titles"),
    "choice": message("choice"),
    NO_CANDIDATE: _NO_CANDIDATE,
}
CANDIDATE = re.compile("candidate ([0-9]{1,2})")

_NEW_IN_VERSION_2 = ("record", "titles", NO_CANDIDATE)
# For each version, the columns without which a choice would apply too widely.
_NEEDED = {"1": ("context",), "2": ("context", "record")}
# The version is in the name of an empty last column, which survives sorting and saving as a title
# line would not. Folded, that name is the same in both languages.
_VERSION = re.compile("rameau skos decisions (.*)")


def our_columns(language: Language, candidates: int) -> dict[str, str]:
    """Return the name of each column in this language, by its English name."""
    ranks = (message("candidate {rank}", rank=rank) for rank in range(1, candidates + 1))
    return {n.in_language("en"): n.in_language(language) for n in (*COLUMNS.values(), *ranks)}


def is_ours(name: str) -> bool:
    return name in COLUMNS or bool(CANDIDATE.fullmatch(name))


def language_of(header: list[str]) -> Language | None:
    """Return the language in which this row is the header, if any."""
    names = set(map(fold, header))
    for language in LANGUAGES:
        if all(COLUMNS[name].in_language(language) in names for name in ("heading", "choice")):
            return language
    return None


def column_names(path: Path, header: list[str]) -> list[str]:
    """Name each column: ours in English, and the librarian's so that no two are the same."""
    language, version = language_of(header) or "en", _version_of(path, header)
    columns = our_columns(language, 99)
    # A table made by hand names no version, and its "titles" may well be the librarian's.
    if version == "1" or not (version or columns["record"] in map(fold, header)):
        columns = {name: word for name, word in columns.items() if name not in _NEW_IN_VERSION_2}
    in_english = {fold(word): name for name, word in columns.items()}
    names: list[str] = []
    for rank, cell in enumerate(header, 1):
        name = fold(cell)
        if name in in_english:
            if in_english[name] in COLUMNS and in_english[name] in names:
                raise InputError(tr('{path} has two columns "{name}".', path=path, name=name))
            name = in_english[name]
        elif is_ours(name):
            name = f"{cell.strip()} (2)"  # the librarian's own, in a French or an older table
        else:
            name = "" if _VERSION.fullmatch(name) else cell.strip()
        names.append(name if name and name not in names else tr("column {rank}", rank=rank))
    for name in _NEEDED.get(version, ()):
        if name not in names:
            raise InputError(
                tr(
                    '{path} has lost its column "{name}", on which its choices depend.',
                    path=path,
                    name=columns[name],
                )
            )
    return names


def _version_of(path: Path, header: list[str]) -> str:
    versions = [found[1] for cell in header if (found := _VERSION.fullmatch(fold(cell)))]
    if unknown := set(versions) - set(_NEEDED):
        raise InputError(
            tr(
                "{path} has format version {version}, and this release reads {supported}. "
                "Upgrade rameau-skos.",
                path=path,
                version=min(unknown),
                supported=FORMAT_VERSION,
            )
        )
    return max(versions, default="")
