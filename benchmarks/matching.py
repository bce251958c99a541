"""Precision and recall of matching by text, on real records.

python benchmarks/matching.py CORPUS
"""

import atexit
import io
import random
import sys
import unicodedata
from collections import Counter
from collections.abc import Iterable, Iterator
from pathlib import Path

from msgspec.structs import replace

from rameau_skos._api.input_sources import open_vocabulary
from rameau_skos._documents.origins import Origin
from rameau_skos._linking.links import Linked
from rameau_skos._linking.subject_matcher import SubjectMatcher
from rameau_skos._marc.carriers.reader import open_sources, read_items
from rameau_skos._marc.dialects.bibliographic import interpret
from rameau_skos._marc.records import MarcField, Record
from rameau_skos._model.catalogue import Subject
from rameau_skos._model.identifiers import frbnf, official_iri
from rameau_skos._support.run import Run
from rameau_skos._vocabulary.concepts import StoredConcept
from rameau_skos._vocabulary.matching.lexicon import Lexicon

CODES = {"head": "a", "place": "y", "period": "z"}
IDREF = "unimarc/idref-places.xml"
CATALOGUES = (
    "intermarc/bibliographic-iso5426.mrc",
    "unimarc/bibliographic-iso5426.mrc",
    "unimarc/sudoc-bibliographic.xml",
)


RAMEAU = (
    IDREF,
    "unimarc/bnf-places.xml",
    "unimarc/bnf-subjects.xml",
    "intermarc/authorities-iso5426.mrc",
    "intermarc/sru-topics-first-page.xml",
    "memento/records.txt",
)


def lexicon_of(*sources: object) -> Lexicon:
    vocabulary = open_vocabulary(sources, {"topics": True}, "match", Run())
    atexit.register(vocabulary.close)
    return vocabulary.lexicon


class LexiconWithout(Lexicon):
    """As if the records with this heading were not there."""

    def __init__(self, whole: Lexicon, label: str) -> None:
        super().__init__(whole.index)
        self._label = label

    def current(self, concept: StoredConcept) -> StoredConcept | None:
        return None if concept.label == self._label else super().current(concept)


def linked(record: Record, lexicon: Lexicon) -> list[Linked]:
    subjects = interpret(record, None).subjects
    return [SubjectMatcher(lexicon).link(each) for _, each in subjects if each.is_place_subject]


def score(cases: Iterable[tuple[Linked, set[str]]]) -> Counter[str]:
    return Counter(
        "missed" if not found.place else "right" if found.place.uri in truth else "wrong"
        for found, truth in cases
    )


def without_numbers(corpus: Path) -> Iterator[tuple[Linked, set[str]]]:
    """The RAMEAU fields of three real catalogues. The truth is the $3 that was taken away.

    The authorities are IdRef's, and a record for each first $3, from the text that it covers.
    """
    records = list(read_items(open_sources([corpus / name for name in CATALOGUES], None)))
    idref = lexicon_of(corpus / IDREF)
    made: dict[str, str] = {}
    for found in (found for record in records for found in linked(record, idref) if found.place):
        elements = found.subject.elements[: found.place.size]
        agency, _, number = elements[0].number.key.partition(":")
        heading = "".join(f"${CODES.get(e.role, 'x')}{e.text}" for e in elements)
        if not found.place.concept:
            made.setdefault(
                number, f"001 {frbnf(number) if agency == 'bnf' else number}\n215 {heading}\n\n"
            )
    lexicon = lexicon_of(corpus / IDREF, io.StringIO("".join(made.values())))
    for record in records:
        pairs = linked(record, lexicon), linked(bare(record), lexicon)
        for known, found in zip(*pairs, strict=True):
            if known.place:
                yield found, {known.place.uri, official_iri(known.subject.elements[0].number.key)}


def bare(record: Record) -> Record:
    fields = [replace(f, subfields=[s for s in f.subfields if s[0] != "3"]) for f in record.fields]
    return replace(record, fields=fields)


def elements_without_numbers(corpus: Path) -> Iterator[tuple[str, Iterator[str]]]:
    """Every element of the same catalogues' RAMEAU subjects, against three sets of authorities.

    The last has a record for each $3 too, made from the text up to the next one.
    """
    records = list(read_items(open_sources([corpus / name for name in CATALOGUES], None)))
    real = lexicon_of(*(corpus / name for name in RAMEAU))
    yield "elements, against real records", judged(records, real)
    genres = lexicon_of(corpus / "skos/rameau-genres.ttl")
    yield "elements, against data.bnf.fr's genres", judged(records, genres)
    made: dict[str, str] = {}
    for record in records:
        for subject in rameau_subjects(record):
            for number, ranks in numbered_runs(subject):
                head, *rest = elements = [subject.elements[rank] for rank in ranks]
                if head.role not in ("name", "missing") and not real.identified(number):
                    tag = "215" if head.role in ("head", "place") else "250"
                    heading = "".join(f"${CODES.get(e.role, 'x')}{e.text}" for e in rest)
                    own = frbnf(number) if len(number) == 8 else number
                    made.setdefault(number, f"001 {own}\n{tag} $a{elements[0].text}{heading}\n\n")
    lexicon = lexicon_of(*(corpus / name for name in RAMEAU), io.StringIO("".join(made.values())))
    yield "elements, against those and made records", judged(records, lexicon)


def rameau_subjects(record: Record) -> list[Subject]:
    subjects = interpret(record, None, topics=True).subjects
    return [subject for _, subject in subjects if subject.citing.code == "rameau"]


def numbered_runs(subject: Subject) -> list[tuple[str, list[int]]]:
    """Each $3, with the ranks of the elements from there to the next."""
    runs: list[tuple[str, list[int]]] = []
    for rank, element in enumerate(subject.elements):
        if typed := [number.text for number in element.numbers if number.code == "3"]:
            runs.append((typed[0], []))
        if runs:
            runs[-1][1].append(rank)
    return runs


def judged(records: list[Record], lexicon: Lexicon) -> Iterator[str]:
    """Say of each element that had a $3 whether its text alone finds that record."""
    matcher = SubjectMatcher(lexicon, topics=True)
    for record in records:
        for subject, without in zip(*map(rameau_subjects, (record, bare(record))), strict=True):
            # An element with no text goes with its number.
            kept = [rank for rank, each in enumerate(subject.elements) if each.role != "missing"]
            links = {kept[link.start]: link for link in matcher.link(without).links}
            for number, (rank, *_) in numbered_runs(subject):
                link = links.get(rank)
                if not (link and link.concept):
                    yield "missed"
                elif link.concept in lexicon.all_current(number):
                    yield "right"
                else:
                    print(
                        subject.label,
                        number,
                        "->",
                        link.concept.label,
                        link.concept.uri,
                        link.size,
                        len(_) + 1,
                        lexicon.identified(number) and lexicon.identified(number).label,
                    )
                    yield "wrong"


def damaged(text: str, chance: random.Random) -> str:
    text = chance.choice([str.upper, str.lower, str.title, str])(text)
    roll = chance.random()
    if roll < 0.7:
        text = unicodedata.normalize("NFD", text)
    if roll < 0.5:
        # Only Latin letters lose their accents.
        text = "".join(
            sign
            for before, sign in zip(" " + text, text, strict=False)
            if not (unicodedata.combining(sign) and before.isascii())
        )
    for sign, spaced in (("(", "( "), (")", " )"), (",", " ,"), (" ", "  ")):
        text = text.replace(sign, spaced) if chance.random() < 0.3 else text
    return f" {text} " if chance.random() < 0.3 else text


def generated(corpus: Path, tag: str, lexicon: Lexicon) -> Iterator[tuple[Linked, set[str]]]:
    """Five damaged copies of each 215 or 415 of IdRef's. The truth is the record that has it."""
    chance = random.Random(1)
    for record in read_items(open_sources([corpus / IDREF], None)):
        uri = f"http://www.idref.fr/{record.control('001')}/id"
        fields = [f for f in record.fields if f.tag == tag]
        for field in fields * 5:
            subfields = [(c, damaged(text, chance)) for c, text in field.subfields if c.isalpha()]
            subfields += [("x", "Histoire")] * chance.randrange(2)
            [found] = linked(
                Record(None, [], [MarcField("607", "  ", subfields)], Origin("")), lexicon
            )
            yield found, {uri}


def without_their_record(corpus: Path) -> Iterator[tuple[Linked, set[str]]]:
    """The same fields, against all the records but those with their heading. No link is right."""
    whole = lexicon_of(corpus / IDREF)
    for found, [uri] in (case for tag in ("215", "415") for case in generated(corpus, tag, whole)):
        others = LexiconWithout(whole, whole.index.concept(uri).label)
        yield SubjectMatcher(others).link(found.subject), set()


def scores(corpus: Path) -> dict[str, Counter[str]]:
    lexicon = lexicon_of(corpus / IDREF)
    return {
        "real 607s without $3": score(without_numbers(corpus)),
        "damaged headings": score(generated(corpus, "215", lexicon)),
        "damaged variants": score(generated(corpus, "415", lexicon)),
    }


if __name__ == "__main__":
    for name, counts in scores(Path(sys.argv[1])).items():
        right, cases = counts["right"], counts.total()
        print(
            f"{name}: {cases} cases, {right} right, {counts['wrong']} wrong; "
            f"precision {right / (right + counts['wrong']):.1%}, recall {right / cases:.1%}"
        )
    absent = score(without_their_record(Path(sys.argv[1])))
    print(f"with their record taken away: {absent.total()} cases, {absent['wrong']} linked")
