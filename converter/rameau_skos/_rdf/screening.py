"""Keeps the statements that are RDF, and accounts for all else that an input holds.

The parsers run leniently, since a strict one either stops at a bad term or drops it with no word.
So the terms are judged here, alike for every syntax and for other libraries' graphs.
"""

import re
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass

from rameau_skos._documents.origins import Damage, Notice, Origin
from rameau_skos._rdf.iris import is_well_formed
from rameau_skos._rdf.libraries import oxigraph_term, usual_case
from rameau_skos._rdf.terms import PREFIXES, RDF, UNTAGGED, Literal, Quad, Term, Triple, is_blank
from rameau_skos._support.language import Message, message, plural_message

# The scheme of a file's own base while it is parsed, which tells the IRIs that were relative.
RELATIVE = "x-relative:"
_IN_RELATIVE_SCHEME = re.compile(f"(?:^|(?<=<)){RELATIVE}")
# The word is too long for a language, so that no true tag starts with it.
_DISGUISED = re.compile("malformed-((?:[0-9a-fA-F]{2})+)")
# JSON-LD takes "skos:broader" for a whole IRI if its context lacks the prefix.
_USUAL_PREFIXES = tuple(f"{name}:" for name in (*PREFIXES, "dc", "dct"))
_LONGEST_SHOWN = 200
_MOST_VERDICTS = 50_000

_Judged = str | tuple[str | None, str | None]  # a node, or the language and datatype of a literal


def disguised(tag: str) -> str:
    """Spell a malformed language tag so that a parser lets it through to the screen."""
    return f"malformed-{tag.encode().hex()}"


def _undisguised(text: str) -> str:
    return _DISGUISED.sub(
        lambda found: usual_case(bytes.fromhex(found[1]).decode(errors="replace")), text
    )


@dataclass
class _Fault:
    value: str
    line: int
    subject: str = ""  # of the first statement that it spoils
    statements: int = 0


class Screen:
    """What one reading of an input has left out. Lines are 0 where they are not known."""

    def __init__(self, name: str, *, keeps_untagged: bool = False) -> None:
        """`keeps_untagged` leaves their type to the texts that are rdf:langString with no tag."""
        self._name, self._keeps_untagged = name, keeps_untagged
        self.base = ""  # of a file, in the `RELATIVE` scheme
        self.has_keys = False  # for its properties, as JSON-LD has
        self._faults: dict[Message, _Fault] = {}
        self._notices: dict[str, Notice] = {}
        self._unkept: dict[str, Notice] = {}
        self.untagged = 0

    def sound(self, quads: Iterable[tuple[Quad, int]]) -> Iterator[tuple[Triple, int]]:
        """Yield the statements whose terms are all well-formed, with their lines."""
        # Most terms come again and again, and looking one up costs far less than judging it.
        is_plain = _Verdicts()
        for quad, line in quads:
            subject, predicate, value, graph = quad
            kind = value if isinstance(value, str) else (value.language, value.datatype)
            has_plain_terms = is_plain[subject] and is_plain[predicate] and is_plain[kind]
            if has_plain_terms and graph is None and predicate[0] != "_":
                yield (subject, predicate, value), line
            elif triple := self._examined(quad, line):
                yield triple, line

    def leave_out(self, cause: Message, value: str, line: int = 0) -> None:
        """Count as damage a part of the input that makes no statement."""
        self._faults.setdefault(cause, _Fault(value, line))

    def pass_over(self, text: Message, line: int = 0, *, is_told: bool = False) -> None:
        """Note the first of each kind of sound thing that a graph has no room for."""
        notice = self._unkept.setdefault(
            text.template, Notice(Origin(self._name, line=line or None), text)
        )
        if is_told:
            self._notices[text.template] = notice

    def place(self, line_of: Callable[[str], int]) -> None:
        """Find each fault by its value, where the parser tells no line."""
        for fault in self._faults.values():
            fault.line = line_of(fault.value)

    @property
    def damaged(self) -> list[Damage]:
        """Each fault once, at its first place."""
        found = []
        for cause, fault in sorted(self._faults.items(), key=lambda pair: pair[1].line):
            whole = plural_message(
                fault.statements,
                "{cause} ({count:,} statement, about {subject})",
                "{cause} ({count:,} statements, the first about {subject})",
                cause=cause,
                subject=fault.subject,
            )
            origin = Origin(self._name, line=fault.line or None)
            found.append(Damage(origin, whole if fault.statements else cause))
        return found

    @property
    def unkept(self) -> list[Notice]:
        """What is sound, but would be lost if the graph took the place of its input."""
        return list(self._unkept.values())

    @property
    def notices(self) -> list[Notice]:
        text = plural_message(
            self.untagged,
            "{count:,} rdf:langString literal with no language was read as plain text",
            "{count:,} rdf:langString literals with no language were read as plain text",
        )
        untagged = [Notice(Origin(self._name), text)] if self.untagged else []
        return [*untagged, *self._notices.values()]

    def _examined(self, quad: Quad, line: int) -> Triple | None:
        """Return the triple of an unusual statement, or nothing if it is damaged."""
        subject, predicate, value, graph = quad
        if faults := dict(self._faults_in(quad)):
            for cause, term in faults.items():
                fault = _Fault(term, line, self._shown(subject))
                self._faults.setdefault(cause, fault).statements += 1
            return None
        if graph is not None:
            text = message(
                "its named graphs, such as {graph}, are joined", graph=self._shown(graph)
            )
            self.pass_over(text, line)
        if isinstance(value, str):
            value = self._absolute(value, line)
        elif value.datatype == UNTAGGED:
            # data.bnf.fr has published these. No strict parser would read them back.
            self.untagged += 1
            value = value if self._keeps_untagged else Literal(value.text)
        elif value.datatype:
            value = Literal(value.text, None, self._absolute(value.datatype, line))
        return self._absolute(subject, line), self._absolute(predicate, line), value

    def _faults_in(self, quad: Quad) -> Iterator[tuple[Message, str]]:
        """Yield what is wrong with each term of a statement, and the term as it was written."""
        subject, predicate, value, graph = quad
        nodes = (subject, value, graph)
        iris = [node for node in nodes if isinstance(node, str) and not is_blank(node)]
        if isinstance(value, Literal):
            iris += filter(None, [value.datatype])
            if not _has_sound_tag(value.language, value.datatype):
                tag = _undisguised(value.language or "")
                yield message("{tag!r} is not a language tag", tag=tag[:_LONGEST_SHOWN]), tag
        if self.has_keys and (":" not in predicate or predicate.startswith(_USUAL_PREFIXES)):
            key = predicate[:_LONGEST_SHOWN]
            yield message("the key {key!r} is not in the JSON-LD context", key=key), predicate
        else:
            iris.append(predicate)
        for iri in iris:
            if not (is_well_formed(iri) or (iri is value and _is_triple_term(iri))):
                text = self._as_written(_undisguised(iri) if iri.startswith("<<") else iri)
                yield message("{iri!r} is not a valid IRI", iri=text[:_LONGEST_SHOWN]), text

    def _absolute(self, node: str, line: int) -> str:
        """Give its file: address to an IRI that was relative, even within a triple term."""
        if node.startswith("<<"):
            node = f"<<( {oxigraph_term(node)} )>>"  # which spells its language tags in one way
        absolute = _IN_RELATIVE_SCHEME.sub("file:", node)
        if absolute != node:
            text = message(
                "it has no @base or xml:base, so relative IRIs, such as {iri}, become file: ones",
                iri=self._shown(node),
            )
            self.pass_over(text, line, is_told=True)
        return absolute

    def _as_written(self, iri: str) -> str:
        """Take the file's own address out of an IRI that was relative."""
        if RELATIVE not in iri:
            return iri
        folder = self.base.rpartition("/")[0] + "/"
        return iri.replace(self.base, "").replace(folder, "").replace(RELATIVE, "")

    def _shown(self, node: str) -> str:
        return (
            "[]" if is_blank(node) else f"<{repr(self._as_written(node)[:_LONGEST_SHOWN])[1:-1]}>"
        )


class _Verdicts(dict[_Judged, bool]):
    """Tells whether a node, or a literal of some kind, can be kept just as it is."""

    def __missing__(self, term: _Judged) -> bool:
        if len(self) > _MOST_VERDICTS:
            self.clear()
        if isinstance(term, str):
            is_suspect = term.startswith((RELATIVE, *_USUAL_PREFIXES))
            is_plain = not is_suspect if is_well_formed(term) else is_blank(term)
        else:
            language, datatype = term
            is_plain = _has_sound_tag(language, datatype) and (
                datatype is None or (datatype != UNTAGGED and self[datatype] and datatype[0] != "_")
            )
        self[term] = is_plain
        return is_plain


def _has_sound_tag(language: str | None, datatype: str | None) -> bool:
    return datatype != RDF + "dirLangString" and _can_be_made(Literal("", language))


def _is_triple_term(node: str) -> bool:
    return node.startswith("<<(") and _can_be_made(node)


def _can_be_made(term: Term) -> bool:
    try:
        oxigraph_term(term)
    except (ValueError, SyntaxError):
        return False
    return True
