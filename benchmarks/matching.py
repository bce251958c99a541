"""Precision and recall of matching by text, on real records.

python benchmarks/matching.py CORPUS
"""

import atexit
import io
import random
import sys
import unicodedata
from collections import Counter, defaultdict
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
from rameau_skos._vocabulary.matching.lexicon import Lexicon, numbers_of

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


def elements_without_numbers(corpus: Path) -> dict[str, Counter[str]]:
    """Every element of the same catalogues' RAMEAU subjects, against three sets of authorities."""
    records = [list(read_items(open_sources([corpus / name], None))) for name in CATALOGUES]
    paths = [corpus / name for name in RAMEAU]
    real, genres = lexicon_of(*paths), lexicon_of(corpus / "skos/rameau-genres.ttl")
    scores: dict[str, Counter[str]] = defaultdict(Counter)
    for catalogue in records:
        scores["real records"].update(judged(catalogue, real))
        scores["data.bnf.fr's genres"].update(judged(catalogue, genres))
        more = lexicon_of(*paths, io.StringIO(made_for(catalogue, real)))
        scores["real and made records"].update(judged(catalogue, more))
    return scores


def made_for(records: list[Record], real: Lexicon) -> str:
    """A record for each $3 that has no real one, made from the text up to the next $3."""
    made: dict[str, str] = {}
    for subject in (subject for record in records for subject in rameau_subjects(record)):
        for number, ranks in numbered_runs(subject):
            head, *rest = [subject.elements[rank] for rank in ranks]
            if not (real.identified(number) or (real.forms(head.text) and not rest)):
                tag = "215" if head.role in ("head", "place") else "250"
                subdivisions = "".join(f"${CODES.get(e.role, 'x')}{e.text}" for e in rest)
                own = frbnf(number) if len(number) == 8 else number
                made.setdefault(number, f"001 {own}\n{tag} $a{head.text}{subdivisions}\n\n")
    return "".join(made.values())


def rameau_subjects(record: Record) -> list[Subject]:
    subjects = interpret(record, None, topics=True).subjects
    return [subject for _, subject in subjects if subject.citing.code == "rameau"]


def numbered_runs(subject: Subject) -> list[tuple[str, list[int]]]:
    """Each $3, with the ranks of the elements from there to the next. Names are left out."""
    runs: list[tuple[str, list[int]]] = []
    for rank, element in enumerate(subject.elements):
        if typed := [number.text for number in element.numbers if number.code == "3"]:
            runs.append((typed[0], []))
        if runs:
            runs[-1][1].append(rank)
    return [run for run in runs if subject.elements[run[1][0]].role not in ("name", "missing")]


def judged(records: list[Record], lexicon: Lexicon) -> Iterator[str]:
    """Say what the text alone finds, for each run of elements that had a $3.

    Where that record is not at hand, a link can be to its head, or to another agency's twin.
    """
    matcher = SubjectMatcher(lexicon, topics=True)
    for record in records:
        for subject, without in zip(*map(rameau_subjects, (record, bare(record))), strict=True):
            # An element with no text goes with its number.
            kept = [rank for rank, each in enumerate(subject.elements) if each.role != "missing"]
            links = {kept[link.start]: link for link in matcher.link(without).links}
            for number, ranks in numbered_runs(subject):
                link, truth = links.get(ranks[0]), lexicon.all_current(number)
                if not (link and link.concept):
                    yield "missed"
                elif link.concept in truth:
                    yield "right"
                elif link.method != "Heading" or any(not each.is_stub for each in truth):
                    yield "wrong"
                elif link.size < len(ranks):
                    yield "its head"
                else:
                    agency = "bnf" if len(number) == 8 else "idref"
                    yield "wrong" if agency in dict(numbers_of(link.concept)) else "its twin"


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
    for name, counts in elements_without_numbers(Path(sys.argv[1])).items():
        print(f"every element without its $3, against {name}: {dict(counts)}")
