"""Writes a mended graph back with all that its input had, or refuses to."""

from collections.abc import Iterator
from pathlib import Path
from typing import IO

from rameau_skos._fixing.inputs import Inputs
from rameau_skos._mapping.account import Account
from rameau_skos._rdf import syntaxes
from rameau_skos._rdf.terms import UNTAGGED, Description, Literal, Term, is_blank
from rameau_skos._support.errors import RefusedError
from rameau_skos._support.files import format_by_suffix
from rameau_skos._support.language import tr
from rameau_skos._vocabulary.graph import Graph


class RdfOutput:
    def __init__(self, inputs: Inputs, path: Path | None) -> None:
        """Choose the syntax that `path` names, or else the input's own."""
        self._inputs, copies = inputs, inputs.rdf_copies
        own_syntax = syntaxes.syntax_of(copies[0].original.head) if copies else "turtle"
        self._syntax = format_by_suffix(path, syntaxes.SUFFIXES, "convert --to") or own_syntax
        is_one_file = len(inputs.rdf) == len(copies) == 1 and not inputs.account.damaged
        self._can_copy = is_one_file and self._syntax == own_syntax

    def refusal(self, graph: Graph, *, is_changed: bool) -> str | None:
        """Say what of the input the written graph would lack, if anything."""
        if self._can_copy and not is_changed:
            return None
        unkept = [notice for source in self._inputs.rdf for notice in source.unkept]
        lost = Account(damaged=graph.account.damaged, notices=unkept).summary(graph.language)
        if not (problems := [*lost.damaged, *lost.notices]):
            return None
        opening = tr("The result cannot be written, since it would not keep all of the input:")
        advice = tr(
            "Mend this in the input. Or run convert, which writes the graph as it is read, and "
            "fix that copy."
        )
        return "\n".join([opening, *(f"  {problem}" for problem in problems), advice])

    def write(self, graph: Graph, file: IO[bytes], *, is_changed: bool) -> None:
        if refusal := self.refusal(graph, is_changed=is_changed):
            raise RefusedError(refusal)
        if self._can_copy and not is_changed:
            [copy] = self._inputs.rdf_copies
            copy.write_alike(copy.blocks(), file)  # with its comments and its layout
        else:
            descriptions = list(self._as_stated(graph))
            prefixes = self._inputs.prefixes()
            if self._syntax == "jsonld":
                # It would take the scheme of <skos:x> for the prefix of that name.
                schemes = {iri.partition(":")[0] for iri in _iris(descriptions)}
                prefixes = {name: iri for name, iri in prefixes.items() if name not in schemes}
            syntaxes.write(descriptions, self._syntax, prefixes, file)

    def _as_stated(self, graph: Graph) -> Iterator[Description]:
        """Give their type back to the rdf:langString texts that no fix has changed."""
        typed: dict[str, dict[tuple[str, Term], Term]] = {}
        for source in self._inputs.rdf:
            for subject, predicate, text in source.untagged():
                about = typed.setdefault(_lasting_name(subject), {})
                about[predicate, Literal(text)] = Literal(text, None, UNTAGGED)
        for subject, statements in graph.descriptions():
            about = typed.get(_lasting_name(subject), {})
            restored = [(p, about.get((p, o), o)) for p, o in statements] if about else statements
            yield Description(subject, restored)


def _lasting_name(node: str) -> str:
    """Return a name that each reading gives to the node, which a blank one does not have."""
    return "" if is_blank(node) else node


def _iris(descriptions: list[Description]) -> Iterator[str]:
    for subject, statements in descriptions:
        yield subject
        for predicate, value in statements:
            yield predicate
            yield value if isinstance(value, str) else value.datatype or ""
