"""The queries of SHACL-SPARQL constraints, and what keeps one from the fast engine."""

import re
from collections.abc import Mapping
from typing import NamedTuple

from pyoxigraph import Literal, NamedNode

from rameau_skos._rdf.sparql_masking import masked, split_prologue, unescaped
from rameau_skos._rdf.terms import OWL, RDF, RDFS
from rameau_skos._shacl import sparql_text
from rameau_skos._shacl.paths import sparql_path
from rameau_skos._shacl.shapes import SH, Node, Shapes, UncoveredError

_THIS = r"[?$]this\b"
_STRING = re.compile(r""""_*"|'_*'""")
PLACEHOLDER = re.compile(r"\{[?$](\w+)\}")


class Select(NamedTuple):
    prologue: str
    body: str

    def patterns(self) -> list[tuple[str, str]]:
        """Its regular expressions and their flags, as SPARQL strings."""
        found = []
        for function, flags_at in (("REGEX", 2), ("REPLACE", 3)):
            for arguments in sparql_text.arguments_of(self.body, function):
                pair = (*arguments[1:2], *(arguments[flags_at:] or ['""']))
                if len(pair) != 2 or not all(_STRING.fullmatch(masked(a)) for a in pair):
                    raise UncoveredError("it computes a regular expression")
                found.append((pair[0], pair[1]))
        return found

    def may_read(self, predicate: str) -> bool:
        """By its local name, however it is prefixed, or through a variable or a negation."""
        name = re.split("[/#:]", predicate)[-1]
        open_predicate = r"[?$]\w+\s+[?$]\w+\s+[^\s)]|;\s*[?$]|![\s(^]*[\w<]*[:_]"
        where = masked(self.body).partition("{")[2]
        return name in self.body or bool(re.search(open_predicate, where))


def read_select(shapes: Shapes, shape: Node, constraint: Node) -> Select:
    queries = shapes.values(constraint, SH + "select")
    if len(queries) != 1 or not isinstance(queries[0], Literal):
        raise UncoveredError("it does not have one sh:select")
    prologue, body = split_prologue(queries[0].value)
    if (path := shapes.value(shape, SH + "path")) is not None:
        text = sparql_path(shapes, path).text
        body = re.sub(r"[?$]PATH\b", lambda _: text, body)
    return Select(_prologue(shapes, constraint) + prologue, body)


def declarations(shapes: Shapes, constraint: Node) -> list[Node]:
    holders = list(shapes.values(constraint, SH + "prefixes"))
    for holder in holders:
        # Imports are followed within the file, and never fetched.
        holders += [node for node in shapes.values(holder, OWL + "imports") if node not in holders]
    return [node for holder in holders for node in shapes.values(holder, SH + "declare")]


def _prologue(shapes: Shapes, constraint: Node) -> str:
    declared = {"rdf": RDF, "rdfs": RDFS, "owl": OWL}
    for declaration in declarations(shapes, constraint):
        prefix, namespace = (shapes.value(declaration, SH + n) for n in ("prefix", "namespace"))
        if isinstance(prefix, Literal) and isinstance(namespace, Literal | NamedNode):
            declared[prefix.value] = namespace.value
    return "".join(f"PREFIX {prefix}: <{namespace}>\n" for prefix, namespace in declared.items())


def check_is_plain(select: Select) -> None:
    """Refuse what LATERAL is not known to run as SHACL's pre-binding does."""
    body, mask = select.body, masked(select.body)
    # Wherever the word stands, so that no trick of spelling can get a request sent.
    if "service" in unescaped(select.prologue + body).lower():
        raise UncoveredError('it has the word "service"')
    if sparql_text.has_keyword(body, "MINUS", "VALUES", "GRAPH", "FROM", "LIMIT", "OFFSET"):
        raise UncoveredError("it has a clause that pre-binding restricts")
    projection, _, where = mask.partition("{")
    if not re.match(r"\s*SELECT\b", projection, re.IGNORECASE) or not re.search(_THIS, projection):
        raise UncoveredError("it does not select $this")
    if sparql_text.has_keyword(where, "SELECT") or re.search(rf"(?i:AS)\s+{_THIS}", mask):
        raise UncoveredError("it has a subquery, or rebinds $this")
    if re.search(r"[<>](?![=\s]*-?\d)", re.sub("<_*>", " ", mask)):
        raise UncoveredError("it orders values that engines compare differently")
    if re.search(r"[?$](?:shapesGraph|currentShape|failure|PATH)\b", mask):
        raise UncoveredError("it uses a variable that only a full SHACL engine binds")


def fill(messages: Mapping[str, str], bindings: Mapping[str, str]) -> tuple[tuple[str, str], ...]:
    return tuple(
        (language, PLACEHOLDER.sub(lambda match: bindings.get(match[1], match[0]), message))
        for language, message in sorted(messages.items())
    )
