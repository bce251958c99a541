"""Brings the French catalogue up to date with the source, and compiles it.

    python tests/translations.py

New messages get an empty translation, and are listed. Fill those in, and run it again.
"""

import ast
import inspect
import io
import re
import sys
from collections.abc import Iterator
from typing import NamedTuple

import jinja2
from babel.messages.catalog import Catalog
from babel.messages.mofile import write_mo
from babel.messages.pofile import read_po, write_po

from rameau_skos._cli.language import METAVAR_WORD
from rameau_skos._support.language import CATALOGUES, DOMAIN
from rameau_skos._support.resources import PACKAGE
from rameau_skos._vocabulary.sparql.named_queries import PROSE

PO = CATALOGUES / "fr" / "LC_MESSAGES" / f"{DOMAIN}.po"
MO = PO.with_suffix(".mo")
MARKERS = ("message", "plural_message", "tr", "tr_plural", "tr_context")
PLURALS = ("plural_message", "tr_plural")
HELP_KEYWORDS = ("help", "short_help")

_HEADER = [
    ("Language", "fr"),
    ("Content-Type", "text/plain; charset=utf-8"),
    ("Plural-Forms", "nplurals=2; plural=(n > 1);"),
]


class Message(NamedTuple):
    text: str
    plural: str | None = None
    context: str | None = None


class _UndatedCatalog(Catalog):
    """Dates and versions in its header would make every change a conflict."""

    mime_headers = _HEADER
    num_plurals = 2  # Babel has a third form for French, for millions.


def messages() -> dict[Message, set[str]]:
    """Return the messages of the source, each with the files that have it."""
    readers = {".py": _in_python, ".html": _in_template, ".rq": _in_query, ".txt": _in_list}
    found = {}
    for path in sorted(PACKAGE.rglob("*")):
        for message in readers[path.suffix](path) if path.suffix in readers else ():
            found.setdefault(message, set()).add(path.relative_to(PACKAGE).as_posix())
    return found


def _in_python(path) -> Iterator[Message]:
    for node in ast.walk(ast.parse(path.read_bytes())):
        if isinstance(node, ast.Call) and getattr(node.func, "id", "") in MARKERS:
            if path.name == "language.py" and isinstance(node.args[0], ast.Name):
                continue  # One marker is made of another.
            yield _marked(node, path)
        elif path.parent.name == "_cli":
            yield from _of_help(node)


def _marked(call, path) -> Message:
    texts = call.args[1:] if call.func.id in PLURALS else call.args
    if not all(isinstance(text, ast.Constant) for text in texts):
        raise ValueError(f"{path}:{call.lineno}: a message must be a plain string.")
    first, last = texts[0].value, texts[-1].value
    if call.func.id in PLURALS:
        return Message(first, plural=last)
    if call.func.id == "tr_context":
        return Message(last, context=first)
    return Message(first)


def _of_help(node) -> Iterator[Message]:
    """Find the help of a command or of an option, which needs no mark."""
    if isinstance(node, ast.FunctionDef):
        decorators = " ".join(map(ast.unparse, node.decorator_list))
        if re.match(r"command\(|click\.group\(", decorators):
            yield Message(inspect.cleandoc(ast.get_docstring(node)))
    elif isinstance(node, ast.Call) and getattr(node.func, "id", "") in ("Argument", "Option"):
        yield from map(Message, METAVAR_WORD.findall(node.args[0].value))
    elif isinstance(node, ast.keyword) and node.arg in HELP_KEYWORDS:
        yield from [Message(node.value.value)] if isinstance(node.value, ast.Constant) else []


def _in_template(path) -> Iterator[Message]:
    for call in jinja2.Environment().parse(path.read_text("utf-8")).find_all(jinja2.nodes.Call):
        if getattr(call.node, "name", "") == "_":
            if not isinstance(call.args[0], jinja2.nodes.Const):
                raise ValueError(f"{path}:{call.lineno}: a message must be a plain string.")
            yield Message(call.args[0].value)


def _in_query(path) -> Iterator[Message]:
    """Find a named query's prose, and the variables that head its columns."""
    text = path.read_text("utf-8")
    yield from (Message(match["words"]) for match in PROSE.finditer(text))
    yield from map(Message, re.findall(r" \?(\w+)", re.search("(?m)^SELECT .*", text)[0]))


def _in_list(path) -> Iterator[Message]:
    for line in path.read_text("utf-8").splitlines():
        if line and not line.startswith("#"):
            yield Message(*line.split(" | "))


def stored() -> Catalog:
    with PO.open("rb") as file:
        return read_po(file, abort_invalid=True)


def updated(old: Catalog) -> Catalog:
    """Return a catalogue with the messages of today's source and no others, in order."""
    new = _UndatedCatalog("fr", header_comment="# The French of rameau-skos.", fuzzy=False)
    for message, files in sorted(messages().items(), key=lambda item: _order(item[0])):
        if new.get(message.text, message.context):
            raise ValueError(f'"{message.text}" has two plurals, or has one and has none.')
        key = (message.text, message.plural) if message.plural else message.text
        entry = new.add(key, ("", "") if message.plural else "", context=message.context)
        entry.locations = [(name, None) for name in sorted(files)]
        entry.flags.clear()  # Babel would take "100% of" for a placeholder.
        known = old.get(message.text, message.context)
        if known and known.id == key and not known.fuzzy:
            entry.string = known.string
    return new


def _order(message):
    return message.text, message.context or ""


def as_po(catalogue: Catalog) -> bytes:
    file = io.BytesIO()
    write_po(file, catalogue, width=100, include_lineno=False)
    return file.getvalue().rstrip() + b"\n"


def as_mo(catalogue: Catalog) -> bytes:
    file = io.BytesIO()
    write_mo(file, catalogue)
    return file.getvalue()


def forms(text) -> tuple[str, ...]:
    return (text,) if isinstance(text, str) else tuple(text)


def untranslated(catalogue: Catalog) -> list[str]:
    return [forms(entry.id)[0] for entry in catalogue if entry.id and not all(forms(entry.string))]


def main() -> int:
    catalogue = updated(stored())
    PO.write_bytes(as_po(catalogue))
    MO.write_bytes(as_mo(catalogue))
    for text in (missing := untranslated(catalogue)):
        print(f"To translate: {text}")
    return 1 if missing else 0


if __name__ == "__main__":
    sys.exit(main())
