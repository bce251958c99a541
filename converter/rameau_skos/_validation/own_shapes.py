"""A user's shapes: all the files, and those that they import, as one graph."""

from collections.abc import Iterable, Iterator, Sequence
from contextlib import ExitStack
from pathlib import Path
from typing import NamedTuple
from urllib.parse import urlsplit

from rameau_skos._documents.opening import documents_in
from rameau_skos._rdf.reading import RdfFile
from rameau_skos._rdf.terms import OWL, RDFS, TYPE, Literal, Term, is_blank
from rameau_skos._shacl.shapes import SH, TARGETS, Shapes, UncoveredError
from rameau_skos._support.errors import InputError
from rameau_skos._support.gathering import reachable
from rameau_skos._support.language import tr
from rameau_skos._validation.rules import Rule, local_name

_TO_A_SHAPE = tuple(SH + name for name in ("node", "property", "not", "qualifiedValueShape"))
_TO_A_LIST_OF_SHAPES = tuple(SH + name for name in ("and", "or", "xone"))


class _File(NamedTuple):
    path: Path
    named: Path  # the file that the user named: itself, or one that imports it
    triples: list[tuple[Term, str, Term]]
    places: dict[Term, str]


def own_rules(paths: Iterable[Path], taken: Sequence[Rule]) -> tuple[list[Rule], list[str]]:
    """Make a rule of each shape that has a target, in a group named after its file.

    Also return a remark on each import that was not read.
    """
    files, unread = _read_with_imports(paths)
    places = {node: place for file in reversed(files) for node, place in file.places.items()}
    shapes = Shapes((triple for file in files for triple in file.triples), places)
    rules: dict[Term, Rule] = {}
    ids = {rule.id for rule in taken}
    for file in files:
        stem = file.named.stem
        group = f"own-{stem}" if any(stem in (rule.id, rule.group) for rule in taken) else stem
        for rank, node in enumerate(_with_targets(file, shapes), 1):
            if node not in rules:
                name = local_name(node) or f"{file.path.stem}-{rank}"
                while name in ids:
                    name = f"{file.path.stem}:{name}"
                ids.add(name)
                rules[node] = Rule(name, group, shapes, node, node, str(file.path), False)
    for named in dict.fromkeys(file.named for file in files):
        if not rules or not _is_used(named, files, shapes):
            raise InputError(
                tr("{named} has no shape with a target, so it would check nothing.", named=named)
            )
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
    return list(rules.values()), remarks


def check_references(rule: Rule) -> None:
    """Refuse a reference to a shape that is defined nowhere: everything would conform to it."""
    shapes = rule.shapes
    for shape in reachable([rule.node], lambda each: _referred_to(shapes, each)):
        for other in _referred_to(shapes, shape):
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


def _referred_to(shapes: Shapes, shape: Term) -> Iterator[Term]:
    for predicate, values in shapes.properties(shape).items():
        if predicate in _TO_A_SHAPE:
            yield from values
        elif predicate in _TO_A_LIST_OF_SHAPES:
            try:
                yield from (member for cell in values for member in shapes.members(cell))
            except UncoveredError as error:
                raise InputError(
                    tr("{place}: {cause}.", place=shapes.places[shape], cause=error)
                ) from None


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


def _is_used(named: Path, files: list[_File], shapes: Shapes) -> bool:
    """Tell whether a file has a target, or something for the shapes of the other files."""
    defined = {node for file in files if file.named == named for node in file.places}
    elsewhere = {
        term for file in files if file.named != named for triple in file.triples for term in triple
    }
    is_component = any(shapes.values(node, SH + "parameter") for node in defined)
    return is_component or not defined.isdisjoint(elsewhere.union(shapes.with_targets()))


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
    file = _File(path, named, [], {})
    with ExitStack() as cleanup:
        for document in documents_in(path):
            for (subject, predicate, value), line in RdfFile(document, cleanup).triples():
                file.triples.append((subject, predicate, value))
                file.places.setdefault(subject, f"{path}:{line}" if line else str(path))
    return file
