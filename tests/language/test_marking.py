"""That no prose in the source escapes the catalogue."""

import ast
import re
from fnmatch import fnmatch

import pytest

from rameau_skos._support.resources import PACKAGE
from translations import HELP_KEYWORDS, MARKERS

# Their texts are data: words that records have, or the content of a dump.
OF_DATA = [
    *("_marc/dialects/marc21/headings.py", "_mapping/scheme.py"),
    *("_release/descriptions.py", "_validation/export.py"),
]
NO_MESSAGES = {
    # Keys, and the words of protocols
    *("align with", "check against", "link to", "too large", "too long", "stated, implied"),
    *("\n# Not exported:", "\0word {}", "Accept, Accept-Language"),
    # As Python words it
    *("got an unexpected keyword argument '{}'", "module {} has no attribute {}"),
    # French already
    *("Titre:", "Conseil:", "cours d'eau", "cours d eau", "ville ancienne", "Gaza, Bande de"),
    *("note de regroupement par domaine", "686 ($2 Note de regroupement par domaine)"),
    # The name of a place
    "New York",
    # What nobody is shown
    "no such character",
}

_PROSE = re.compile(
    r"(?<![\w:@-])[A-Za-z][a-z]+[,:;]? (?:[A-Za-z]|\{\})|[A-Z0-9}] [a-z]{2,}(?![\w:=])"
    r"|^[A-Z][a-z]+[:.](?: |$)|^ [a-z]{3,} ?$"
)
_CODE = re.compile(
    r"\b(?:SELECT|INSERT|CREATE|DELETE|DROP|UPDATE|PRAGMA|ATTACH|WHERE|INTO|ORDER BY|IN \(|COLLATE)"
    r"""|="|^@prefix|^a sh:|^\(aut\.|\baut\.|^--[\w-]+ \{\}|--set \{\}|^default-src|^attachment;"""
    r"|; charset=| BETWEEN \?"
    r"|^<[A-Z]\w+[: ]"  # a repr
)
# Whatever these are given is shown, even a single word.
_SHOWN = re.compile(r"\w+Error|HTTPException|Damage|Notice|Skipped|say|counted|line_for_excel")


def unmarked(source):
    """The texts that look like prose, with their lines."""
    return list(_unmarked(ast.parse(source), is_shown=False))


def _unmarked(node, is_shown):
    if isinstance(node, ast.JoinedStr) or isinstance(getattr(node, "value", None), str):
        parts = node.values if isinstance(node, ast.JoinedStr) else [node]
        text = "".join(part.value if isinstance(part, ast.Constant) else "{}" for part in parts)
        is_prose = _PROSE.search(text) or (is_shown and re.fullmatch("[A-Z][a-z]+", text))
        if is_prose and not _CODE.search(text):
            yield node.lineno, text
    for child in _looked_into(node):
        is_argument = isinstance(node, ast.Call) and _SHOWN.fullmatch(_name(node.func))
        is_item = is_shown and isinstance(node, ast.List | ast.Tuple)
        yield from _unmarked(child, bool(is_argument or is_item))


def _looked_into(node):
    if isinstance(node, ast.Expr) and isinstance(node.value, ast.Constant):
        return []  # a docstring
    if isinstance(node, ast.AnnAssign):
        return [node.value] if node.value else []
    if isinstance(node, ast.keyword) and node.arg in HELP_KEYWORDS:
        return [] if isinstance(node.value, ast.Constant) else [node.value]
    if isinstance(node, ast.JoinedStr):
        return [part.value for part in node.values if isinstance(part, ast.FormattedValue)]
    if isinstance(node, ast.Call) and _name(node.func) in MARKERS:
        return node.keywords
    if isinstance(node, ast.Call) and ast.unparse(node.func).startswith("re."):
        return node.args[1:]
    if isinstance(node, ast.Call) and _name(node.func) in ("startswith", "partition", "split"):
        return [node.func]
    if isinstance(node, ast.Call) and _name(node.func) == "namedtuple":
        return []  # the names of its fields
    if isinstance(node, ast.Compare):
        return []
    return list(ast.iter_child_nodes(node))


def _name(function):
    return getattr(function, "id", None) or getattr(function, "attr", "")


@pytest.fixture(scope="module")
def found():
    sources = {path.relative_to(PACKAGE).as_posix(): path for path in PACKAGE.rglob("*.py")}
    return {name: unmarked(path.read_bytes()) for name, path in sources.items()}


def test_all_prose_is_marked(found):
    assert not "\n".join(
        f"{name}:{line}: {text}"
        for name, texts in found.items()
        if not any(fnmatch(name, pattern) for pattern in OF_DATA)
        for line, text in texts
        if text not in NO_MESSAGES
    )


def test_no_exception_is_needless(found):
    assert NO_MESSAGES - {text for texts in found.values() for _, text in texts} == set()
    with_prose = [name for name, texts in found.items() if texts]
    assert [each for each in OF_DATA if not any(fnmatch(name, each) for name in with_prose)] == []


@pytest.mark.parametrize(
    "code",
    [
        'raise UsageError(f"{path} is empty.")',
        'cause = "it has no leader"',
        'yield f"Note: {note}"',
        'yield f"{count:,} matched"',
        'text = "Failed."',
        'counted(items, "Linking", progress)',
        'line_for_excel(["File", tr("Line")])',
        'tr("it holds {what}", what="binary data")',
        "text = f\"{'Would make' if dry_run else made} {fixed}\"",
    ],
)
def test_the_check_sees_prose(code):
    assert len(unmarked(code)) == 1


def test_the_check_lets_the_rest_through():
    assert not unmarked('"""A docstring."""\ntr("it is empty")\ndb.execute("SELECT a FROM b")')
