"""The IRIs of records and of the helper nodes that hang from them."""

import hashlib
from urllib.parse import quote

from rameau_skos._mapping.options import Options
from rameau_skos._mapping.record_index import RecordIndex
from rameau_skos._model.identifiers import Key, ark, control_number, official_iri, split_key
from rameau_skos._model.sources import LOCAL, Source, SourceTable
from rameau_skos._model.value import Value
from rameau_skos._rdf.terms import BNF_ONTO, PREFIXES, PROJECT

_HELPERS = ("part", "list", "period", "source", "equivalent", "geometry")
_AUDIT_HELPERS = ("field",)
_CODE_LISTS = ("domain", "kind")


class Names:
    """Gives the scheme, the records and their helper nodes their IRIs."""

    def __init__(self, options: Options, index: RecordIndex) -> None:
        self._base_uri = options.base_uri
        self._template = options.uri_template
        self._renamed = index.keys_in_graph() if self._template else frozenset()
        self.known_sources = options.known_sources
        self.sources = _sources_in(index, options.known_sources)
        local = _sources_in(index, options.known_sources, LOCAL)
        self.local_source = next((each for each in local if not each.agency), local[0])
        main = self.sources[0]
        name = main.family if len(self.sources) > 1 and main.code != LOCAL else main.code
        self.scheme = options.scheme_uri or f"{options.base_uri}scheme/{name}"
        self.namespace = (
            self._template.partition("{")[0] if self._template else main.namespace or _shared(index)
        )

    def record(self, key: Key) -> str:
        if not self._template or key.startswith(("uri:", "draft:")):
            return official_iri(key) or f"{self._base_uri}authority/{escaped(split_key(key)[1])}"
        iri = self._template.replace("{id}", escaped(control_number(key)))
        return iri.replace("{number}", escaped(split_key(key)[1]))

    def outside(self, key: Key) -> str:
        """Return the IRI of a record outside the scheme, which a template does not rename."""
        return official_iri(key) or self.record(key)

    def target(self, key: Key) -> str:
        """Return the IRI that a link to this record leads to."""
        if self._template and key not in self._renamed:
            return self.outside(key)
        return self.record(key)

    def helpers(self, key: Key) -> "Helpers":
        agency, number = split_key(key)
        if agency == "uri":
            number = hashlib.sha256(number.encode()).hexdigest()[:16]
        name = number if agency == "bnf" else f"{agency}-{number}"
        return Helpers(self._base_uri, escaped(name))

    def prefixes(self, options: Options) -> dict[str, str]:
        prefixes = prefixes_for(options, self.sources)
        if self._template and self.namespace.endswith(("/", "#")):
            prefixes["place"] = self.namespace
        return prefixes


def _sources_in(index: RecordIndex, known: SourceTable, agency: str = "") -> list[Source]:
    """Return the sources of the converted records: those that are sure, and then the guesses."""
    guessed = known.in_order(index.sources(guessed=True, agency=agency))
    sure = known.in_order(index.sources(guessed=False, agency=agency))
    return [*sure, *(source.as_guessed(known[LOCAL]) for source in guessed)] or [known[LOCAL]]


def _shared(index: RecordIndex) -> str:
    """Find the namespace of records that bring their own URIs, from the first of them."""
    iri = official_iri(min(index.keys(), default=Key(":"))) or ""
    return iri[: max(iri.rfind("/", 0, -1), iri.rfind("#")) + 1]


def prefixes_for(options: Options, sources: list[Source]) -> dict[str, str]:
    prefixes = PREFIXES | {source.prefix: source.namespace for source in sources if source.prefix}
    if options.profile == "skos":
        unused = ("dcat", "geo", "geosparql", "madsrdf", "schema")
        return {prefix: iri for prefix, iri in prefixes.items() if prefix not in unused}
    if any(source.agency == "bnf" for source in sources):
        prefixes["bnf-onto"] = BNF_ONTO
    helpers = _HELPERS + (_AUDIT_HELPERS if options.profile == "audit" else ())
    prefixes.update({name: f"{options.base_uri}{name}/" for name in helpers})
    prefixes.update({name: f"{PROJECT}{name}/" for name in _CODE_LISTS})
    return prefixes


class Helpers(Value, frozen=True):
    base: str
    record: str

    def iri(self, kind: str, rank: int | str) -> str:
        return f"{self.base}{kind}/{self.record}-{rank}"


def catalogue_page(key: Key) -> str | None:
    agency, number = split_key(key)
    if agency == "bnf":
        return f"http://catalogue.bnf.fr/{ark(number)}"
    return f"https://www.idref.fr/{number}" if agency == "idref" else None


def escaped(number: str) -> str:
    if number.isascii() and number.isalnum():
        return number
    # A number made of dots alone would be read as a step up the path.
    return quote(number, safe="") if number.strip(".") else number.replace(".", "%2E")
