"""A graph's statements on disk, a block for each subject with its helper nodes."""

from collections.abc import Callable, Iterable, Iterator
from functools import partial
from itertools import chain
from typing import NamedTuple, TypeVar

from msgspec import Struct, msgpack

from rameau_skos._rdf.terms import Block, Description, Statement, Term
from rameau_skos._support.database import SharedDatabase
from rameau_skos._support.gathering import grouped
from rameau_skos._support.run import Run
from rameau_skos._support.workers import in_order

_Result = TypeVar("_Result")

# All that is said of one subject, by predicate.
Properties = dict[str, list[Term]]
BlockRow = tuple[str, bytes, bytes | None]

BLOCKS_IN_BATCH = 100
BLOCK_TABLE = "CREATE TABLE block (subject TEXT, stated BLOB, implied BLOB)"
BLOCK_INDEX = "CREATE UNIQUE INDEX block_by_subject ON block (subject)"


class Implied(Struct, array_like=True):
    """What the SKOS reader adds about one subject. None of it is in a dump."""

    restated: list[Statement] = []  # said by the input, in another way than plain SKOS
    inferred: list[Statement] = []  # left unsaid by it: inverse links, and missing types


class Batch(NamedTuple):
    """Some blocks, with what the SKOS reader implies of their subjects."""

    blocks: list[Block]
    implied: dict[str, Implied]  # by subject

    def stated(self) -> list[Description]:
        """Return the descriptions that a dump holds."""
        descriptions = chain.from_iterable(self.blocks)
        # Something can be implied of a subject of which nothing is stated.
        return [d for d in descriptions if d.statements] if self.implied else list(descriptions)

    def completed(self) -> list[Block]:
        """Return the blocks, each with what is implied of its subject."""
        return [complete(block, self.implied.get(block[0].subject)) for block in self.blocks]

    def rows(self) -> list[BlockRow]:
        rows = []
        for block in self.blocks:
            implied = self.implied.get(subject := block[0].subject)
            rows.append(
                (subject, msgpack.encode(block), msgpack.encode(implied) if implied else None)
            )
        return rows


decode_block = msgpack.Decoder(Block).decode
decode_implied = msgpack.Decoder(Implied).decode


def complete(block: Block, implied: Implied | None) -> Block:
    if not implied:
        return block
    subject, statements = block[0]
    return [Description(subject, [*statements, *implied.restated, *implied.inferred]), *block[1:]]


def by_predicate(statements: Iterable[Statement]) -> Properties:
    return grouped(statements)


def map_batches(
    work: Callable[[Batch], _Result],
    database: SharedDatabase,
    run: Run,
    stage: str,
    size: int = BLOCKS_IN_BATCH,
) -> Iterator[_Result]:
    """Have the workers load the stored blocks, `size` at a time, and do `work` on each batch."""
    [(last,)] = database.rows("SELECT coalesce(max(rowid), 0) FROM block")
    ranks = run.counted(range(last), stage, last)
    spans = ((rank + 1, rank + size) for rank in ranks if rank % size == 0)
    return in_order(partial(_work_on_span, work, database), spans, run.jobs)


def _work_on_span(
    work: Callable[[Batch], _Result], database: SharedDatabase, span: tuple[int, int]
) -> _Result:
    rows = database.rows("SELECT * FROM block WHERE rowid BETWEEN ? AND ?", *span)
    blocks = [decode_block(stated) for _, stated, _ in rows]
    return work(Batch(blocks, {s: decode_implied(more) for s, _, more in rows if more}))
