"""The IRIs of records and of the helper nodes that hang from them."""

from typing import NamedTuple
from urllib.parse import quote

from rameau_skos._mapper.index import Index
from rameau_skos._model.identifiers import Key, ark, control_number, split_key
from rameau_skos._options import Options
from rameau_skos._rdf.terms import PREFIXES, PROJECT

DATA_BNF = "http://data.bnf.fr/"
_ARKS = "ark:/12148/"

_HELPERS = ("part", "list", "period", "source", "equivalent", "geometry")
_AUDIT_HELPERS = ("field",)
_CODE_LISTS = ("domain", "kind")


class Names:
    def __init__(self, options: Options) -> None:
        self._options = options
        self._template = options.uri_template
        self.scheme = options.scheme_uri or f"{options.base_uri}scheme/rameau"
        self.namespace = self._template.partition("{")[0] if self._template else DATA_BNF + _ARKS

    def record(self, key: Key) -> str:
        if not self._template:
            return official_iri(key) or ""
        return self._template.replace("{id}", _escaped(control_number(key))).replace(
            "{number}", _escaped(split_key(key)[1])
        )

    def outside(self, key: Key) -> str:
        """The IRI of a record that is no part of the scheme, which a template does not rename."""
        return official_iri(key) or self.record(key)

    def target(self, key: Key, index: Index) -> str:
        return self.record(key) if not self._template or index.in_graph(key) else self.outside(key)

    def can_name(self, key: Key) -> bool:
        return bool(self._template or official_iri(key))

    def helpers(self, key: Key) -> "Helpers":
        agency, number = split_key(key)
        return Helpers(
            self._options.base_uri, _escaped(number if agency == "bnf" else f"{agency}-{number}")
        )

    def prefixes(self) -> dict[str, str]:
        options = self._options
        prefixes = {**PREFIXES, "bnf": DATA_BNF + _ARKS}
        if self._template and self.namespace.endswith(("/", "#")):
            prefixes["place"] = self.namespace
        if options.profile == "skos":
            unused = ("dcat", "geo", "geosparql", "madsrdf", "schema")
            return {prefix: iri for prefix, iri in prefixes.items() if prefix not in unused}
        helpers = _HELPERS + (_AUDIT_HELPERS if options.profile == "audit" else ())
        prefixes.update({name: f"{options.base_uri}{name}/" for name in helpers})
        prefixes.update({name: f"{PROJECT}{name}/" for name in _CODE_LISTS})
        return prefixes


class Helpers(NamedTuple):
    base: str
    record: str

    def iri(self, kind: str, rank: int | str) -> str:
        return f"{self.base}{kind}/{self.record}-{rank}"


def official_iri(key: Key) -> str | None:
    """The IRI that the record's own agency gives it."""
    agency, number = split_key(key)
    if agency == "bnf":
        return DATA_BNF + ark(number)
    return f"http://www.idref.fr/{number}/id" if agency == "idref" else None


def catalogue_page(key: Key) -> str | None:
    agency, number = split_key(key)
    return f"http://catalogue.bnf.fr/{ark(number)}" if agency == "bnf" else None


def _escaped(number: str) -> str:
    # A number made of dots alone would be read as a step up the path.
    return quote(number, safe="") if number.strip(".") else number.replace(".", "%2E")
