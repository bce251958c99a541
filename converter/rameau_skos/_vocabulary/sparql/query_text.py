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
from rameau_skos._support.language import quoted, tr
from rameau_skos._support.saved_text import with_plain_spaces
from rameau_skos._support.threads import in_thread
from rameau_skos._vocabulary.sparql.syntax_errors import explain

ParameterValue = NamedNode | Literal | tuple[NamedNode | Literal, ...]

_UPDATE = re.compile(
    r"\s*(?:INSERT|DELETE|LOAD|CLEAR|DROP|CREATE|ADD|MOVE|COPY|WITH)\b", re.IGNORECASE
)
_SERVICE = re.compile("service", re.IGNORECASE)
_SERVICE_CLAUSE = re.compile(r"service(?:(?:\s|#[^\r\n]*+)*+silent)?", re.IGNORECASE)
_ESCAPED_LETTER = re.compile(r"\\(?:u00|U000000)([46][1-9A-Fa-f]|[57][0-9Aa])")
_LEVELS = re.compile(r"([{(\[]|<<)|([})\]]|>>)")
_SERVICE_KEYWORD = re.compile(r"(?<![\w:?$-])service(?:\s+silent)?(?![\w:-])", re.IGNORECASE)


def usual_prefixes() -> dict[str, str]:
    known = [source for source in sources.built_in() if source.prefix]
    own = {name: f"{PROJECT}{name}/" for name in ("domain", "kind")} | {"bnf-onto": BNF_ONTO}
    return PREFIXES | own | {source.prefix: source.namespace for source in known}


def tidied(query: str) -> str:
    """Make plain the no-break spaces of a pasted query, except in its strings and IRIs."""
    return with_plain_spaces(query, masked(query))


def check(query: str, *, allow_service: bool, advice: str | None = None) -> None:
    """Raise `UsageError` unless it is a query that may run."""
    _check_nesting(unescaped(query))
    if _UPDATE.match(masked(split_prologue(unescaped(query))[1])):
        raise UsageError(tr("This is an update, and the store is read-only."))
    query = _with_service_spelt_out(query)
    error = _syntax_error(_without_service(query))
    as_graph = _SERVICE_CLAUSE.sub("GRAPH ", query)
    if error and not _syntax_error(as_graph):
        if not allow_service:
            advice = advice or tr("Give --allow-service.")
            raise UsageError(
                tr(
                    "The query has SERVICE, which would reach another server. {advice}",
                    advice=advice,
                )
            )
    elif error and not (allow_service and _SERVICE.search(query)):
        raise syntax_error(query, error)


def _with_service_spelt_out(query: str) -> str:
    """Undo the escapes of letters, if they hide the word SERVICE."""
    if len(_SERVICE.findall(unescaped(query))) == len(_SERVICE.findall(query)):
        return query
    return _ESCAPED_LETTER.sub(lambda match: chr(int(match[1], 16)), query)


def _without_service(query: str) -> str:
    # Oxigraph cannot be asked to parse without running. So it runs a copy, on an empty store,
    # with the word altered everywhere: that changes nothing in a name or a string.
    return _SERVICE.sub(lambda word: word[0][:-1] + "_", query)


def _check_nesting(query: str) -> None:
    depth = 0
    for opening, _ in _LEVELS.findall(masked(query)):
        depth += 1 if opening else -1
        if depth > limits.NESTING:
            raise UsageError(tr("The query is nested over {limit} deep.", limit=limits.NESTING))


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
    """Make the error for a query that Oxigraph refused, with the place and the cause if found."""
    query = _with_service_spelt_out(query)

    def error_in(text: str) -> SyntaxError | None:
        as_graph = _SERVICE_KEYWORD.sub(lambda words: "GRAPH".ljust(len(words[0])), text)
        return _syntax_error(_without_service(as_graph))

    if explanation := explain(query, error_in, usual_prefixes()):
        return UsageError(explanation)
    return UsageError(tr("The query is not valid SPARQL: {cause}", cause=quoted(error.msg)))


def bind(query: str, values: Mapping[str, ParameterValue]) -> str:
    """Open the WHERE clause with a VALUES block. A value stays a term, whatever it holds."""
    mask = masked(query)
    for name in values:
        if not re.fullmatch(r"\w+", name) or not re.search(rf"[?$]{name}\b", mask):
            raise UsageError(tr("The query has no variable ?{name}.", name=name))
    opening = re.search(r"(?<![\w:?$])WHERE\s*\{", mask, re.IGNORECASE) or re.search(r"\{", mask)
    if not values or not opening:
        return query
    spelt = {k: " ".join(map(str, v)) if isinstance(v, tuple) else v for k, v in values.items()}
    # Some parsers expand \u before they look for strings, so no backslash may precede a plain u.
    terms = {
        name: re.sub(r"\\\\([uU])", lambda m: rf"\\\u{ord(m[1]):04X}", str(term))
        for name, term in spelt.items()
    }
    blocks = "".join(f" VALUES ?{name} {{ {term} }}" for name, term in terms.items())
    return query[: opening.end()] + blocks + query[opening.end() :]
