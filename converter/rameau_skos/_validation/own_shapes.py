"""A user's shapes: all the files, and those that they import, as one graph."""

from collections.abc import Iterable, Sequence
from contextlib import ExitStack
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import NamedTuple
from urllib.parse import urlsplit

from rameau_skos._documents.opening import documents_in
from rameau_skos._mapping.term_labels import DOMAIN, labelled_terms
from rameau_skos._rdf.reading import RdfFile
from rameau_skos._rdf.terms import OWL, PROJECT, RDFS, RS, TYPE, Literal, Term, is_blank
from rameau_skos._shacl.shapes import SH, TARGETS, ShapeError, Shapes, UncoveredError, local_name
from rameau_skos._shacl.well_formed import Statement, faults_of
from rameau_skos._support.errors import InputError
from rameau_skos._support.language import tr
from rameau_skos._validation.replacements import Replacements
from rameau_skos._validation.rules import ShapeRule, builtin_rules

_NAMESPACES = (RS, DOMAIN, PROJECT + "kind/")
# SkoHub's shapes, which many thesauri are held to, have these slips. Neither can hide a finding.
_HARMLESS = (SH + "message:", SH + "severity:")


class _File(NamedTuple):
    path: Path
    named: Path  # the file that the user named: itself, or one that imports it
    triples: dict[Statement, str]  # each with its file and line
    places: dict[Term, str]  # where each subject is first described

    @property
    def group(self) -> str:
        stem = self.named.stem
        return f"own-{stem}" if any(stem in (r.id, r.group) for r in builtin_rules()) else stem


@dataclass(frozen=True)
class KnownRules:
    """Our rules as some files of shapes leave them, and then the user's own. It reads them once."""

    paths: Sequence[Path] = ()

    @property
    def rules(self) -> Sequence[ShapeRule]:
        return self._read[0] if self.paths else builtin_rules()

    @property
    def remarks(self) -> list[str]:
        return self._read[1] if self.paths else []

    @cached_property
    def _read(self) -> tuple[list[ShapeRule], list[str]]:
        return _with_own_rules(self.paths)


def _with_own_rules(paths: Iterable[Path]) -> tuple[list[ShapeRule], list[str]]:
    """Add a rule for each shape that has a target, in a group named after its file.

    A shape that has none and that nothing uses is a rule too, so that reports say it never ran.
    Also return a remark on each harmless slip, each import that was not read, and what is replaced.
    """
    files, unread = _read_with_imports(paths)
    places = {node: place for file in reversed(files) for node, place in file.places.items()}
    shapes = Shapes((triple for file in files for triple in file.triples), places)
    slips = _check_terms(files, shapes)
    replacements = Replacements(shapes, builtin_rules())
    for named in dict.fromkeys(file.named for file in files):
        if not _is_used(named, files, shapes, replacements.taken):
            raise InputError(
                tr("{named} has no shape with a target, so it would check nothing.", named=named)
            )
    # The unused ones come last, so that they take the name and the rank of no other.
    listed = [(file, _with_targets(file, shapes), 1) for file in files]
    listed += [(file, _unused(file, shapes), len(nodes) + 1) for file, nodes, _ in listed]
    rules: dict[Term, ShapeRule] = {}
    ids = {rule.id for rule in builtin_rules()}
    for file, nodes, first_rank in listed:
        for rank, node in enumerate(nodes, first_rank):
            if node not in rules and node not in replacements.taken:
                name = local_name(node) or f"{file.path.stem}-{rank}"
                while name in ids:
                    name = f"{file.path.stem}:{name}"
                ids.add(name)
                rules[node] = ShapeRule(
                    name, file.group, replacements.shapes, node, node, str(file.path), False
                )
    changed = {
        rule: replacements.rule_for(rule, next(file.group for file in files if node in file.places))
        for rule, node in replacements.touched.items()
    }
    remarks = [
        tr(
            "{path} imports {iri}, which was not read: it is no local file, and nothing is "
            "fetched. Give a copy with --shapes.",
            path=path,
            iri=iri,
        )
        for path, iri in unread
        if not shapes.properties(iri) and not shapes.subjects(OWL + "versionIRI", iri)
    ]
    if replaced := [rule.id for rule in changed.values() if not rule.is_builtin]:
        remarks.append(
            tr(
                "Your shapes replace these rules, which then have no fix: {rules}.",
                rules=", ".join(replaced),
            )
        )
    ours = (changed.get(rule, rule) for rule in builtin_rules())
    return [*ours, *rules.values()], slips + remarks


def _check_terms(files: list[_File], shapes: Shapes) -> list[str]:
    """Refuse, all at once, the misspelt, misused and unsupported terms. Return the harmless."""
    ours = {ns: [term for term in labelled_terms() if term.startswith(ns)] for ns in _NAMESPACES}
    places = {triple: place for file in files for triple, place in file.triples.items()}
    lines = {
        tr("{place}: {cause}.", place=places[triple], cause=cause): triple[1] in _HARMLESS
        for triple, cause in faults_of(shapes, ours)
    }
    if not all(lines.values()):
        raise InputError("\n".join(lines))
    return list(lines)


def check_runnable(rules: Sequence[ShapeRule]) -> None:
    """Refuse a user's rules if a query cannot be run, or a shape is defined nowhere."""
    if not (rules := [rule for rule in rules if not rule.is_builtin]):
        return
    from rameau_skos._shacl.rdflib_queries import check_queries

    shapes = rules[0].shapes
    try:
        check_queries(shapes)
    except ShapeError as error:
        place = shapes.places[error.node]
        raise InputError(tr("{place}: {cause}.", place=place, cause=error)) from None
    with_targets = set(shapes.with_targets())
    for rule in rules:
        if rule.targeting in with_targets:
            _check_references(rule)


def _check_references(rule: ShapeRule) -> None:
    """Refuse a reference to a shape that is defined nowhere: everything would conform to it."""
    shapes = rule.shapes
    try:
        references = [(a, b) for a in shapes.within(rule.node) for b in shapes.referred_to(a)]
    except UncoveredError as error:
        place = shapes.places.get(rule.node, rule.place)
        raise InputError(tr("{place}: {cause}.", place=place, cause=error)) from None
    for shape, other in references:
        if isinstance(other, str) and not is_blank(other) and not shapes.properties(other):
            raise InputError(
                tr(
                    "{place}: the shape {rule} refers to {other}, which is defined nowhere. "
                    "Correct the name, or give its file with --shapes.",
                    place=shapes.places[shape],
                    rule=rule.id,
                    other=other,
                )
            )


def _with_targets(file: _File, shapes: Shapes) -> list[Term]:
    """List a file's shapes that have targets. A baseline knows an unnamed one by its rank here."""
    first = {
        subject
        for subject, predicate, value in file.triples
        if predicate in TARGETS or (value in (RDFS + "Class", OWL + "Class") and predicate == TYPE)
    }
    typed = {subject for subject, predicate, _ in file.triples if predicate == TYPE} - first
    targeting = set(shapes.with_targets())
    nodes = [node for node in file.places if node in targeting]
    classes = [node for node in nodes if node in typed and shapes.is_class(node)]
    return [node for node in nodes if node in first] + classes


def _unused(file: _File, shapes: Shapes) -> list[Term]:
    """List the shapes that nothing refers to, unless the file is a library that one imports."""
    if file.path != file.named:
        return []
    used = {value for _, _, value in shapes.triples()}
    signs = [SH + name for name in ("property", "path", "sparql")]
    return [
        node
        for node in file.places
        if node not in used
        and (
            SH + "NodeShape" in shapes.values(node, TYPE)
            or any(shapes.values(node, sign) for sign in signs)
        )
    ]


def _is_used(named: Path, files: list[_File], shapes: Shapes, ours: set[Term]) -> bool:
    """Tell whether a file has a target, changes a rule of ours, or serves the other files."""
    defined = {node for file in files if file.named == named for node in file.places}
    elsewhere = {
        term for file in files if file.named != named for triple in file.triples for term in triple
    }
    is_component = any(shapes.values(node, SH + "parameter") for node in defined)
    rules = ours.union(shapes.with_targets())
    return bool(rules) and (is_component or not defined.isdisjoint(elsewhere | rules))


def _read_with_imports(paths: Iterable[Path]) -> tuple[list[_File], list[tuple[Path, Term]]]:
    """Return the files with those that they import, and the imports that are no local file."""
    waiting, seen = [(path, path) for path in paths], set()
    files, unread = [], []
    for path, named in waiting:
        if path.resolve() in seen:
            continue
        seen.add(path.resolve())
        files.append(file := _read(path, named))
        for _, predicate, value in file.triples:
            if predicate == OWL + "imports":
                iri = value.text if isinstance(value, Literal) else value
                if imported := _local_file(iri):
                    waiting.append((imported, named))
                else:
                    unread.append((path, iri))
    return files, list(dict.fromkeys(unread))


def _local_file(iri: str) -> Path | None:
    from urllib.request import url2pathname

    scheme, host, path, _, _ = urlsplit(iri)
    # On Windows, a host or two slashes would name a share on the network.
    if scheme != "file" or host not in ("", "localhost"):
        return None
    name = url2pathname(path)
    is_local = not name.replace("\\", "/").startswith("//") and Path(name).is_file()
    return Path(name) if is_local else None


def _read(path: Path, named: Path) -> _File:
    file = _File(path, named, {}, {})
    with ExitStack() as cleanup:
        for document in documents_in(path):
            for triple, line in RdfFile(document, cleanup).triples():
                file.triples[triple] = f"{path}:{line}" if line else str(path)
                file.places.setdefault(triple[0], file.triples[triple])
    return file
