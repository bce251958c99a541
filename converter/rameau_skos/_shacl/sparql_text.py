"""What can be told from the text of a SPARQL query, short of parsing it."""

import re
from collections.abc import Callable

from rameau_skos._rdf.sparql_masking import masked

_STEP = r"(?:\([^(){}?$]*\)|[\w-]*:[\w-]*|<_*>)"
_TRANSITIVE_TEST = re.compile(
    rf"(NOT\s+)?(EXISTS\s*\{{\s*([?$]\w+)\s+({_STEP})\+\s+([?$]\w+)\s*\.?\s*\}})", re.IGNORECASE
)
_EXISTS_TRIPLES = re.compile(
    r"EXISTS\s*\{\s*([?$][^{}\[\]]*?)\s*\.?\s*(?=\}|(?<![\w:?$-])FILTER\b)", re.IGNORECASE
)
_SEQUENCE = re.compile(r"(?<=\s)\S+/\S+(?<![;,/|])(?=\s+[?$\w\"'<])")


def has_keyword(query: str, *keywords: str) -> bool:
    pattern = rf"(?<![\w:?$-])(?:{'|'.join(keywords)})(?![\w:-])"
    return bool(re.search(pattern, masked(query), re.IGNORECASE))


def arguments_of(query: str, function: str) -> list[list[str]]:
    """The text of the arguments of each call."""
    mask, calls = masked(query), []
    for call in re.finditer(rf"(?<![\w:?$-]){function}\s*\(", mask, re.IGNORECASE):
        arguments, start, depth = [], call.end(), 0
        for position in range(start, len(mask)):
            character = mask[position]
            if character in ",)" and depth == 0:
                arguments.append(query[start:position].strip())
                start = position + 1
                if character == ")":
                    break
            depth += (character == "(") - (character == ")")
        calls.append(arguments)
    return calls


def in_one_step(path: str) -> str:
    """The same path, in a form that Oxigraph walks instead of splitting it into a join."""
    return f"{path}|<urn:no-such-property>" if "/" in masked(path) else path


def order_joins_in_exists(query: str) -> str:
    """Have the triple patterns of an EXISTS run as written, each with the bindings so far.

    Oxigraph does not plan the joins there, and would scan the store for each solution.
    """
    mask, pieces, done = masked(query), [], 0
    for match in _EXISTS_TRIPLES.finditer(mask):
        start, end = match.span(1)
        if has_keyword(match[1], "BIND"):
            continue
        cuts = [cut.span() for cut in re.compile(r"\s\.\s+(?=[?$])").finditer(mask, start, end)]
        edges = [start, *(position for cut in cuts for position in cut), end]
        first, *rest = (_walked(query[a:b]) for a, b in zip(edges[::2], edges[1::2], strict=True))
        pieces += [query[done:start], first, *(f"\nLATERAL {{ {triples}\n}}" for triples in rest)]
        done = end
    return "".join(pieces) + query[done:]


def _walked(triples: str) -> str:
    for match in reversed(list(_SEQUENCE.finditer(masked(triples)))):
        start, end = match.span()
        triples = triples[:start] + in_one_step(triples[start:end]) + triples[end:]
    return triples


def replace_transitive_tests(query: str, function_for: Callable[[str], str]) -> str:
    """Turn EXISTS { ?a path+ ?b } into a call of the function that `function_for(path)` names."""
    pieces, done = [], 0
    for match in _TRANSITIVE_TEST.finditer(masked(query)):
        negation, start, end = "!" if match[1] else "", match[3], match[5]
        test, path = (query[match.start(group) : match.end(group)] for group in (2, 4))
        call = f"<{function_for(path)}>({start}, {end})"
        pieces.append(query[done : match.start()])
        pieces.append(f"({negation}IF(BOUND({start}) && BOUND({end}), {call}, {test}))")
        done = match.end()
    return "".join(pieces) + query[done:]
