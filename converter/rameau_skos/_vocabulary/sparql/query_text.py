"""Checks a query's text, and binds values to its variables."""

import re
from collections.abc import Mapping
from functools import partial

from pyoxigraph import Literal, NamedNode, Store

from rameau_skos._documents import limits
from rameau_skos._model import sources
from rameau_skos._rdf.sparql_masking import masked, split_prologue, unescaped
from rameau_skos._rdf.terms import BNF_ONTO, PREFIXES, PROJECT
from rameau_skos._support.errors import UsageError
from rameau_skos._support.threads import in_thread

_UPDATE = re.compile(
    r"\s*(?:INSERT|DELETE|LOAD|CLEAR|DROP|CREATE|ADD|MOVE|COPY|WITH)\b", re.IGNORECASE
)
_SERVICE = re.compile("service", re.IGNORECASE)
_SERVICE_CLAUSE = re.compile(r"service(?:(?:\s|#[^\r\n]*+)*+silent)?", re.IGNORECASE)
_ESCAPED_LETTER = re.compile(r"\\(?:u00|U000000)([46][1-9A-Fa-f]|[57][0-9Aa])")
_LEVELS = re.compile(r"([{(\[]|<<)|([})\]]|>>)")
_POSITION = re.compile(r"error at (\d+):(\d+): (.*)", re.DOTALL)


def usual_prefixes() -> dict[str, str]:
    known = sources.in_order(["rameau", "lcsh", "lcnaf", "gnd"])
    own = {name: f"{PROJECT}{name}/" for name in ("domain", "kind")} | {"bnf-onto": BNF_ONTO}
    return PREFIXES | own | {source.prefix: source.namespace for source in known}


def check(query: str, *, allow_service: bool, advice: str = "Give --allow-service.") -> None:
    """Raise `UsageError` unless it is a query that may run."""
    _check_nesting(unescaped(query))
    if _UPDATE.match(masked(split_prologue(unescaped(query))[1])):
        raise UsageError("This is an update, and the store is read-only.")
    if len(_SERVICE.findall(unescaped(query))) != len(_SERVICE.findall(query)):
        query = _ESCAPED_LETTER.sub(lambda match: chr(int(match[1], 16)), query)
    # Oxigraph cannot be asked to parse without running. So it runs a copy, on an empty store,
    # with the word altered everywhere: that changes nothing in a name or a string.
    error = _syntax_error(_SERVICE.sub(lambda word: word[0][:-1] + "_", query))
    as_graph = _SERVICE_CLAUSE.sub("GRAPH ", query)
    if error and not _syntax_error(as_graph):
        if not allow_service:
            raise UsageError(f"The query has SERVICE, which would reach another server. {advice}")
    elif error and not (allow_service and _SERVICE.search(query)):
        raise syntax_error(query, error)


def _check_nesting(query: str) -> None:
    depth = 0
    for opening, _ in _LEVELS.findall(masked(query)):
        depth += 1 if opening else -1
        if depth > limits.NESTING:
            raise UsageError(f"The query is nested over {limits.NESTING} deep.")


def _syntax_error(query: str) -> SyntaxError | None:
    return in_thread(partial(_run_on_nothing, query))


def _run_on_nothing(query: str) -> SyntaxError | None:
    try:
        Store().query(query, prefixes=usual_prefixes())
    except SyntaxError as error:
        return error
    except RuntimeError:
        pass  # it parsed; the real run will report this
    return None


def syntax_error(query: str, error: SyntaxError) -> UsageError:
    match = _POSITION.match(str(error.msg))
    if not match:
        return UsageError(f"The query is not valid SPARQL: {error.msg}")
    line, column = int(match[1]), int(match[2])
    shown = "".join(query.split("\n")[line - 1 : line]).replace("\t", " ").rstrip()
    cause = " ".join(match[3].split())
    mask = masked(query)
    declared = {*usual_prefixes(), *re.findall(r"(?i)\bPREFIX\s+([\w.-]*):", mask)}
    if unknown := set(re.findall(r"(?<![\w:?$.%-])([A-Za-z][\w-]*):", mask)) - declared:
        cause = f"the prefix {min(unknown)}: is not declared"
    return UsageError(
        f"The query is not valid SPARQL, at or before line {line}, column {column}: "
        f"{cause if len(cause) < 200 else 'unexpected text'}\n  {shown}\n  {'^':>{column}}"
    )


def bind(query: str, values: Mapping[str, NamedNode | Literal]) -> str:
    """Open the WHERE clause with a VALUES block. Each value is one RDF term, whatever it holds."""
    mask = masked(query)
    for name in values:
        if not re.fullmatch(r"\w+", name) or not re.search(rf"[?$]{name}\b", mask):
            raise UsageError(f"The query has no variable ?{name}.")
    opening = re.search(r"(?<![\w:?$])WHERE\s*\{", mask, re.IGNORECASE) or re.search(r"\{", mask)
    if not values or not opening:
        return query
    # Some parsers expand \u before they look for strings, so no backslash may precede a plain u.
    terms = {
        name: re.sub(r"\\\\([uU])", lambda m: rf"\\\u{ord(m[1]):04X}", str(term))
        for name, term in values.items()
    }
    blocks = "".join(f" VALUES ?{name} {{ {term} }}" for name, term in terms.items())
    return query[: opening.end()] + blocks + query[opening.end() :]
