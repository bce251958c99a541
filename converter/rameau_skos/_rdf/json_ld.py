"""Finds what JSON-LD's expansion drops before it makes statements, so that no parser shows it.

Bad IRIs, bad language tags and keys that the context lacks do come out of a lenient parser.
"""

import json
import re
from collections.abc import Callable, Iterable
from typing import Any

from rameau_skos._rdf.screening import Screen
from rameau_skos._support.language import message

# An object is a tuple of its members, since a key can be repeated.
_Object = tuple[tuple[str, Any], ...]

_LIKE_A_KEYWORD = re.compile("@[A-Za-z]+")
_KEYS_OF_DATA = {
    *("@context", "@direction", "@graph", "@id", "@included", "@index", "@language", "@list"),
    *("@nest", "@reverse", "@set", "@type", "@value"),
}
_KEYWORDS_OF_DATA = {*_KEYS_OF_DATA, "@json", "@none"}
_MAPS = {"@id", "@index", "@language", "@type"}
_STRING = re.compile(r'"(?:[^"\\]++|\\.)*+"')
_LONGEST_SOUGHT = 500


def report_dropped(text: str, screen: Screen) -> None:
    """Tell the screen what a document holds besides its statements."""
    document = json.loads(text, object_pairs_hook=tuple, parse_int=float)
    _Walk(screen).visit(document, is_free=True)


def line_finder(text: str) -> Callable[[str], int]:
    """Return a function that gives the first line on which a value is written, or else 0."""
    lines: dict[str, int] = {}
    for number, line in enumerate(text.split("\n"), 1):
        for string in map(json.loads, _STRING.findall(line)):
            # A prefix or a base may stand for the start of an IRI, and a tag has any case.
            for spelling in (string, string.partition(":")[2], string.lower()):
                lines.setdefault(spelling, number)

    def line_of(value: str) -> int:
        value = value[-_LONGEST_SOUGHT:]
        spellings = (value, value.lower(), *(value[start:] for start in range(1, len(value))))
        return next((lines[each] for each in spellings if each and each in lines), 0)

    return line_of


class _Walk:
    """Goes through a document. A term keeps to the end what any context has said of it."""

    def __init__(self, screen: Screen) -> None:
        self._screen = screen
        self._aliases: dict[str, str] = {}
        self._ignored: set[str] = set()
        self._indexed = {"@index"}
        self._maps: set[str] = set()  # whose values have languages, indexes or IRIs for keys
        self._opaque = {"@context", "@value"}  # whose values are not expanded
        self._of_iris = {"@id", "@type"}

    def visit(self, item: Any, *, is_free: bool = False) -> None:
        """Visit a JSON value. One that `is_free` is the value of no property."""
        if isinstance(item, list):
            for each in item:
                self.visit(each, is_free=is_free)
        elif isinstance(item, tuple):
            self._visit_object(item, is_free=is_free)
        elif is_free and item is not None:
            self._leave_out_free(item)

    def _visit_object(self, members: _Object, *, is_free: bool) -> None:
        for key, value in members:
            if key == "@context":
                self._learn(value)
        for written, value in members:
            key = self._aliases.get(written, written)
            if value is None:
                continue
            if key in self._ignored:
                self._pass_over_ignored(key)
            elif key not in _KEYS_OF_DATA and _LIKE_A_KEYWORD.fullmatch(key):
                self._leave_out_keyword(key)
            elif is_free and key in ("@value", "@list"):
                self._leave_out_free(value if key == "@value" else written)
            elif written in ("@language", "@direction") and self._is_node(members):
                self._leave_out_keyword(key)
            elif key == "@direction":
                self._check_direction(members)
            elif key not in self._opaque:
                self._visit_member(key, value, is_free=is_free)

    def _visit_member(self, key: str, value: Any, *, is_free: bool) -> None:
        if key in self._indexed:
            self._screen.pass_over(message("the index in {key!r} is no part of RDF", key=key))
        if key in self._maps and isinstance(value, tuple):
            self._check_names([name for name, _ in value if name.startswith("@")])
            value = [each for _, each in value]
        if key in self._of_iris:
            self._check_names(value)
        holds_nodes = key in ("@graph", "@included") or (is_free and key == "@set")
        if holds_nodes or not isinstance(value, str):
            self.visit(value, is_free=holds_nodes)

    def _is_node(self, members: _Object) -> bool:
        return any(self._aliases.get(key, key) in ("@id", "@graph") for key, _ in members)

    def _check_names(self, value: Any) -> None:
        """Look for a name that stands for no IRI."""
        if isinstance(value, list):
            for each in value:
                self._check_names(each)
        elif isinstance(value, str):
            if value in self._ignored:
                self._pass_over_ignored(value)
            elif value not in _KEYWORDS_OF_DATA and _LIKE_A_KEYWORD.fullmatch(value):
                self._leave_out_keyword(value)

    def _learn(self, contexts: Any) -> None:
        for context in _as_list(contexts):
            if isinstance(context, tuple):
                self._check_direction(context)
                for term, definition in context:
                    if not term.startswith("@"):
                        self._define(term, definition)

    def _define(self, term: str, definition: Any) -> None:
        about = dict(definition) if isinstance(definition, tuple) else {"@id": definition}
        meaning = about.get("@id", term)
        if meaning is None:
            self._ignored.add(term)
        else:
            # A term is taken for a keyword only if every context agrees.
            alias = meaning if meaning.startswith("@") else term
            self._aliases[term] = alias if self._aliases.get(term, alias) == alias else term
        containers = _as_list(about.get("@container"))
        if _MAPS.intersection(containers):
            self._maps.add(term)
        # With an @index of its own, the term makes a statement of each key.
        if "@index" in containers and "@index" not in about:
            self._indexed.add(term)
        if about.get("@type") == "@json":
            self._opaque.add(term)
        elif about.get("@type") in ("@id", "@vocab"):
            self._of_iris.add(term)
        self._check_direction(about.items())
        self._learn(about.get("@context"))

    def _check_direction(self, members: Iterable[tuple[str, Any]]) -> None:
        stated = {self._aliases.get(key, key) for key, value in members if value}
        if "@direction" in stated and "@language" not in stated:
            text = message("RDF keeps a @direction only for a text that has a language")
            self._screen.pass_over(text, is_told=True)

    def _pass_over_ignored(self, term: str) -> None:
        self._screen.pass_over(message("its context has {term!r} ignored", term=term))

    def _leave_out_keyword(self, word: str) -> None:
        cause = message("{word!r} is not a keyword that JSON-LD reads here", word=word)
        self._screen.leave_out(cause, word)

    def _leave_out_free(self, value: object) -> None:
        text = f"{value:g}" if isinstance(value, float) else str(value)[:200]
        self._screen.leave_out(message("{text!r} is the value of no property", text=text), text)


def _as_list(value: Any) -> list[Any]:
    return value if isinstance(value, list) else [value]
