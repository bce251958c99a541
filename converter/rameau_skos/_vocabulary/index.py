"""Reads the index of a vocabulary: its concepts, their links, and all that is said of them."""

import sqlite3
from collections.abc import Iterable, Iterator
from functools import cached_property, lru_cache
from pathlib import Path
from typing import Any, NamedTuple

from msgspec import msgpack

from rameau_skos._mapping.account import Account
from rameau_skos._model.name_keys import bare_name_key, browsing_key, fold, match_key
from rameau_skos._rdf.terms import Block, is_blank
from rameau_skos._support.database import SharedDatabase
from rameau_skos._support.errors import InputError, UsageError
from rameau_skos._support.gathering import grouped, reachable
from rameau_skos._support.language import tr
from rameau_skos._vocabulary import blocks, cache
from rameau_skos._vocabulary.blocks import BlockRow, Properties
from rameau_skos._vocabulary.concepts import State, StoredConcept
from rameau_skos._vocabulary.graph import Naming

decode_concept = msgpack.Decoder(StoredConcept).decode

_ROWS_AT_ONCE = 200
_CONCEPTS_REMEMBERED = 20_000
_STEPS_SHOWN = 20


class Facts(NamedTuple):
    """What is known of the vocabulary as a whole."""

    account: Account
    naming: Naming
    has_confidential_notes: bool = False  # which the index leaves out
    has_implied: bool = False
    live_forms: int = 0  # they come first in the table of forms
    largest: tuple[str, ...] = ()


class Index:
    """An open index. Any thread can read it, and it can be sent to a worker."""

    def __init__(self, path: Path) -> None:
        self.path = path
        self.database = SharedDatabase(path)
        [(packed,)] = self.rows("SELECT packed FROM facts")
        self.facts = msgpack.decode(packed, type=Facts)
        self.concept = lru_cache(_CONCEPTS_REMEMBERED)(self._concept)
        self._above = lru_cache(_CONCEPTS_REMEMBERED)(self._find_above)
        self._steps_up = lru_cache(_CONCEPTS_REMEMBERED)(self._find_steps_up)

    def __reduce__(self) -> tuple[type, tuple[Path]]:
        return Index, (self.path,)

    def close(self) -> None:
        self.database.close()
        self.concept.cache_clear()

    def rows(self, query: str, *parameters: object) -> list[Any]:
        try:
            return self.database.rows(query, *parameters)
        except sqlite3.ProgrammingError:
            raise UsageError(tr("This vocabulary is closed.")) from None
        except UnicodeEncodeError:
            return []  # no text of the index has half a character
        except sqlite3.DatabaseError as error:
            cache.discard(self.path)
            raise InputError(
                tr(
                    "The index {path} is damaged ({error}). The next run builds it anew.",
                    path=self.path,
                    error=error,
                )
            ) from None

    def _concept(self, uri: str) -> StoredConcept | None:
        rows = self.rows("SELECT packed FROM concept WHERE uri = ?", uri)
        return decode_concept(rows[0][0]) if rows else None

    def _where(self, condition: str, *parameters: object) -> list[StoredConcept]:
        query = f"SELECT packed FROM concept WHERE {condition} ORDER BY filing_key, uri"
        return [decode_concept(packed) for (packed,) in self.rows(query, *parameters)]

    def concepts(self) -> Iterator[StoredConcept]:
        """Yield all the concepts, in the order of their URIs."""
        return (decode_concept(packed) for _, packed in self._paged("concept", "uri", "packed"))

    def live_concepts(self) -> Iterator[StoredConcept]:
        """Yield the live concepts, general references aside."""
        return (c for c in self.concepts() if c.state == "live" and c.kind != "Reference")

    def _paged(self, table: str, key: str, columns: str) -> Iterator[Any]:
        """Yield a table's rows in the order of a key, and let other threads read in between."""
        last = ""
        query = f"SELECT {key}, {columns} FROM {table} WHERE {key} > ? ORDER BY {key} LIMIT ?"
        while rows := self.rows(query, last, _ROWS_AT_ONCE):
            last = rows[-1][0]
            yield from rows

    def among(self, uris: Iterable[str]) -> list[StoredConcept]:
        """Return the concepts that these URIs name, in filing order."""
        return in_filing_order(filter(None, map(self.concept, set(uris))))

    def not_among(self, uris: Iterable[str]) -> list[str]:
        """Return the URIs that name no concept of the input."""
        return sorted(uri for uri in set(uris) if not is_blank(uri) and not self.concept(uri))

    def by_short_name(self, name: str) -> StoredConcept | None:
        found = self._where("short_name = ? COLLATE NOCASE", name)
        return found[0] if found and found[0].short_name == name else None

    def distinguishing_number(self, concept: StoredConcept) -> str:
        """Return the concept's number if another has the same heading, or else nothing."""
        return (concept.identifier or concept.short_name) if concept.uri in self._homonyms else ""

    @cached_property
    def _homonyms(self) -> frozenset[str]:
        return frozenset(uri for (uri,) in self.rows("SELECT uri FROM homonym"))

    def states(self) -> dict[str, State]:
        return dict(self.rows("SELECT uri, state FROM concept WHERE kind != 'Reference'"))

    def count(self, state: State) -> int:
        """Count the concepts in this state, general references aside."""
        query = "SELECT count(*) FROM concept WHERE state = ? AND kind != 'Reference'"
        return int(self.rows(query, state)[0][0])

    def has_coordinates(self) -> bool:
        return bool(self.rows("SELECT 1 FROM located LIMIT 1"))

    @cached_property
    def positions(self) -> dict[str, tuple[float, float]]:
        """The latitude and the longitude of the live concepts, by their URIs."""
        return {uri: (north, east) for uri, north, east in self.rows("SELECT * FROM located")}

    def live_kinds(self) -> set[str]:
        return {
            kind for (kind,) in self.rows("SELECT DISTINCT kind FROM concept WHERE state = 'live'")
        }

    def successors(self) -> dict[str, list[str]]:
        """Return the URIs of the successors of each concept that was absorbed."""
        return successors_of(self._where("successions > 0"))

    def broader(self, concept: StoredConcept) -> list[StoredConcept]:
        return self._where("uri IN (SELECT upper FROM broader WHERE lower = ?)", concept.uri)

    def narrower(self, concept: StoredConcept) -> list[StoredConcept]:
        return self._where("uri IN (SELECT lower FROM broader WHERE upper = ?)", concept.uri)

    def count_narrower(self, concept: StoredConcept) -> int:
        return int(self.rows("SELECT count(*) FROM broader WHERE upper = ?", concept.uri)[0][0])

    def tops(self) -> list[StoredConcept]:
        """Return the concepts with narrower ones and none above, and one of each lone cycle."""
        return self._where("uri IN (SELECT uri FROM way_up WHERE upper IS NULL)")

    def path_from_top(self, concept: StoredConcept) -> list[StoredConcept | None]:
        """Return the shortest path from a top. None stands for steps cut from a long one."""
        path: list[StoredConcept | None] = [concept]
        uri = concept.uri
        query = "SELECT upper FROM way_up WHERE uri = ? AND upper IS NOT NULL"
        while rows := self.rows(query, uri):
            if len(path) == _STEPS_SHOWN:
                return [None, *reversed(path)]
            uri = rows[0][0]
            path.append(self.concept(uri))
        return path[::-1]

    def within(self, concept: StoredConcept) -> list[StoredConcept]:
        """Return the live places that lie in this one, at any depth."""
        below = """
            WITH RECURSIVE below(uri) AS (
                VALUES (?1) UNION SELECT lower FROM within JOIN below ON upper = uri
            ) SELECT uri FROM below
        """
        return self._where(f"uri IN ({below}) AND uri != ?1 AND +state = 'live'", concept.uri)

    def around(self, concept: StoredConcept) -> list[StoredConcept]:
        """Return the places that this one lies in, at any depth, the nearest first."""
        uris = sorted(self._above(concept.uri), key=lambda uri: -len(self._above(uri)))
        return list(filter(None, map(self.concept, uris)))

    def _find_above(self, uri: str) -> list[str]:
        return list(reachable([uri], self._steps_up))[1:]

    def _find_steps_up(self, uri: str) -> list[str]:
        query = "SELECT upper FROM within WHERE lower = ? ORDER BY 1"
        return [upper for (upper,) in self.rows(query, uri)]

    def in_country(self, code: str) -> list[StoredConcept]:
        """Return the live concepts of a country. With no code, return those that have none."""
        if code:
            return self._where("uri IN (SELECT uri FROM country WHERE code = ?)", code)
        return self._where(
            "state = 'live' AND kind != 'Reference' AND uri NOT IN (SELECT uri FROM country)"
        )

    def headed(self, label: str) -> list[StoredConcept]:
        uris = "SELECT uri FROM form WHERE key = ? AND text = ? AND is_heading"
        return self._where(f"uri IN ({uris})", match_key(label), label)

    def headed_by_name(self, name: str) -> list[StoredConcept]:
        """Return the concepts and stubs whose heading is this name and its qualifiers."""
        uris = "SELECT uri FROM form WHERE name = ? AND is_heading AND NOT is_subdivided"
        found = self._where(f"uri IN ({uris}) AND +state != 'deprecated'", bare_name_key(name))
        return [each for each in found if fold(each.label.partition(" (")[0]) == fold(name)]

    def subdivisions(self, head: str) -> list[StoredConcept]:
        return self._where("head = ? AND +state = 'live'", head)

    def collections_of(self, concept: StoredConcept) -> list[str]:
        query = "SELECT collection FROM member WHERE uri = ? ORDER BY 1"
        return [uri for (uri,) in self.rows(query, concept.uri)]

    def letters(self, language: str) -> dict[str, int]:
        """Count the live concepts that file under each Latin letter, and the rest under "0"."""
        query = "SELECT letter, count(*) FROM filing WHERE language IN ('', ?) GROUP BY 1"
        return dict(self.rows(query, language))

    def under_letter(
        self, letter: str, language: str, start: int, count: int
    ) -> list[StoredConcept]:
        query = """
            SELECT uri FROM filing WHERE letter = ? AND language IN ('', ?)
            ORDER BY key, uri LIMIT ? OFFSET ?
        """
        uris = (uri for (uri,) in self.rows(query, letter, language, count, start))
        return list(filter(None, map(self.concept, uris)))

    def block(self, subject: str) -> Block:
        """Return what is stated and implied of a subject, or nothing if it is not described."""
        rows = self.rows("SELECT stated, implied FROM block WHERE subject = ?", subject)
        if not rows:
            return []
        stated, implied = rows[0]
        more = blocks.decode_implied(implied) if implied else None
        return blocks.complete(blocks.decode_block(stated), more)

    def about(self, subject: str) -> Properties:
        """Return what is stated and implied of a subject, by predicate."""
        block = self.block(subject)
        return blocks.by_predicate(block[0].statements) if block else {}

    def mentioning(self, iri: str, limit: int, *, skip_concepts: bool = False) -> list[str]:
        """Return the first subjects in whose blocks this property or class occurs."""
        others = "subject IN (SELECT subject FROM block EXCEPT SELECT uri FROM concept) AND"
        among = others if skip_concepts else ""
        query = f"SELECT subject FROM block WHERE {among} instr(stated, ?) LIMIT ?"
        return [subject for (subject,) in self.rows(query, iri.encode(), limit)]

    def block_rows(self) -> Iterator[BlockRow]:
        """Yield the stored blocks, in the order of their subjects."""
        return self._paged("block", "subject", "stated, implied")


def in_filing_order(concepts: Iterable[StoredConcept]) -> list[StoredConcept]:
    return sorted(
        concepts, key=lambda concept: (browsing_key(concept.parts, concept.label), concept.uri)
    )


def successors_of(concepts: Iterable[StoredConcept]) -> dict[str, list[str]]:
    pairs: set[tuple[str, str]] = set()
    for concept in concepts:
        pairs.update((former, concept.uri) for former in concept.replaces)
        pairs.update((concept.uri, later) for later in concept.successors)
    return grouped(sorted(pairs))
