"""Works out which source a record belongs to, and under which numbers it is known."""

from collections.abc import Iterable

from rameau_skos._model.identifiers import DRAFT, Key, has_official_iri, make_key, split_key
from rameau_skos._model.sources import LOCAL, Source, SourceTable
from rameau_skos._model.value import Value


class Provenance(Value, frozen=True):
    key: Key
    source: Source
    is_guessed: bool = False  # so the source is followed, but not credited
    is_original: bool = True  # it is the source's own record, or a copy that says of which
    numbered_by: Source | None = None  # the library system that links by numbers of its own
    aliases: tuple[Key, ...] = ()  # the local numbers by which the other records name it
    is_renamed: bool = False  # its key is a URI that stands for its local number

    def named(self, target: Key) -> Key | None:
        """Return the key of a record that this one cites, or None if a local number gives none."""
        if not self.is_renamed or has_official_iri(target):
            return target
        is_named_by_number = any(self._by_number(alias) == self.key for alias in self.aliases)
        return self._by_number(target) if is_named_by_number else None

    def _by_number(self, local: Key) -> Key | None:
        return None if self.source.agency else self.source.key(split_key(local)[1])


class SourceChoice(Value, frozen=True):
    """The sources of a run, and what the user has said of its local records."""

    table: SourceTable
    stated: str | None = None  # the code of the source that they belong to or copy
    keeps_local_keys: bool = False  # since a template names them

    def provenance(
        self,
        key: Key,
        number: str,
        *,
        organizations: Iterable[str] = (),
        uri: Key | None = None,
        vocabulary: str = "",
        guess: Source | None = None,
        system: str | None = None,
    ) -> Provenance:
        """Weigh what a record says of itself. Its key counts first, and `guess` last.

        `organizations` may have given it its `number`, `uri` is one that it gives as its own or its
        original's, `vocabulary` is a code that it names, and `system` that of the row for the
        library system that it was exported from.
        """
        table, is_guessed, is_original = self.table, False, True
        is_local = split_key(key)[0] in (LOCAL, DRAFT)
        source = self._giver(number, organizations) if is_local else table.of_key(key)
        if self.stated == LOCAL and uri and table.of_key(uri):
            uri = None
        if not source and uri and (source := table.of_key(uri)):
            # Under a template the copy is the library's own concept.
            is_guessed = self.keeps_local_keys and source.code != self.stated
        if not source:
            source, is_original = self._said(vocabulary), False
            is_guessed = bool(guess and not source)
            source = source or guess or table[LOCAL]
        numbered_by = source if source.link_subfield else table[system] if system else None
        aliases = (make_key(numbered_by.code, number),) if numbered_by and number else ()
        if not (has_official_iri(key) or self.keeps_local_keys):
            by_number = None if source.agency or is_guessed else source.key(number)
            if named := uri or by_number:
                return Provenance(
                    named, source, is_guessed, is_original, numbered_by, (*aliases, key), True
                )
        return Provenance(key, source, is_guessed, is_original, numbered_by, aliases)

    def _giver(self, number: str, organizations: Iterable[str]) -> Source | None:
        # An agency's code also stays on the copies that libraries have numbered anew.
        rows = (row for code in organizations for row in self.table.numbered_by(code))
        return next((row for row in rows if not row.agency and row.has_number(number)), None)

    def _said(self, vocabulary: str) -> Source | None:
        """Return the user's source, unless it is an agency's and the record names another."""
        named = self.table.named_by(vocabulary) if vocabulary else None
        if not self.stated:
            return named
        stated = self.table[self.stated]
        is_other = vocabulary and stated.agency and not (named and named.family == stated.family)
        return named if is_other else stated
