import pytest

from rameau_skos._marc.carriers.reader import open_sources, read_items
from rameau_skos._marc.dialects.intermarc.headings import read_heading
from rameau_skos._marc.dialects.values import clean_subfields
from rameau_skos._marc.records import Record
from rameau_skos._model.periods import OPEN_END, is_period, years_in

EVER, OPEN = -OPEN_END, OPEN_END


def years(span):
    return span and (span[0].year, span[1].year)


@pytest.mark.parametrize(
    ("texts", "expected"),
    [
        ("19e siècle|XIXe siècle|19ème siècle|19th century.|19. Jahrhundert", (1800, 1899)),
        ("16e-18e siècles|16e–18e s.|16th-18th centuries|Du 16e au 18e siècle", (1500, 1799)),
        ("15th and 16th centuries", (1400, 1599)),
        ("1er siècle|Ier siècle apr. J.-C.", (1, 99)),
        ("5e siècle av. J.-C.|5th century B.C.", (-499, -400)),
        ("5e-4e siècles av. J.-C.", (-499, -300)),
        ("1er siècle av. J.-C.-1er siècle", (-99, 99)),
        ("3e millénaire av. J.-C.", (-2999, -2000)),
        ("19e siècle-1945", (1800, 1945)),
        ("30 av. J.-C.-476|Empire, 30 B.C.-476 A.D.|Geschichte 30 v. Chr.-476", (-30, 476)),
        ("753-510 av. J.-C.|Kings, ca. 753-ca. 510 B.C", (-753, -510)),
        ("Jusqu'à 1900|Jusqu’à 1900|Avant 1900|To 1900.|Geschichte Anfänge-1900", (EVER, 1900)),
        ("Early works to 1900|Des origines à 1900|....-1900", (EVER, 1900)),
        ("Avant 30 av. J.-C.", (EVER, -30)),
        ("Jusqu'au 18e siècle", (EVER, 1799)),
        ("1945-....|1945-|Depuis 1945|Since 1945|Allied occupation, 1945-", (1945, OPEN)),
        ("1914-1918.|1914 - 1918|1914-18|1914-1918 (Guerre)|Guerre (1914-1918)", (1914, 1918)),
        ("4 août 1789|5 mai-9 juillet 1789|1789 (4 août)|Uprising of 1789", (1789, 1789)),
        ("Années 1960|1960s", (1960, 1969)),
        ("Moyen âge|2e République|Devonian|Dynastie (18)|19..|-1500|1799-1789|12345|", None),
        ("Fin du 19e siècle|End of 19th century|Moyen âge-1900|Risings, 1830, 1848", None),
    ],
)
def test_the_years_in_a_text(texts, expected):
    texts = texts.split("|")
    assert {text: years(years_in(text)) for text in texts} == dict.fromkeys(texts, expected)


def test_an_event_with_dates_is_no_period():
    periods = ["20e siècle", "1600-1868 (Époque d'Edo)", "Avant 1500", "1870"]
    others = ["World War, 1939-1945", "Guerre mondiale (1914-1918)", "747 (avion)", "Art -- 1870"]
    assert list(filter(is_period, periods + others)) == periods


def test_the_text_of_each_keyed_period_gives_the_years_of_its_key(corpus):
    files = [corpus / "memento/records.txt", *(corpus / "intermarc").glob("*.mrc")]
    files += (corpus / "intermarc").glob("*-page.xml")
    records = (item for item in read_items(open_sources(files, None)) if isinstance(item, Record))
    keyed = {
        period
        for record in records
        for field in record.fields
        for _, text in clean_subfields(field)
        if text.startswith("+*")
        for period in read_heading("167", [("z", text)]).periods
    }
    differing = {
        period.text: years_in(period.text)
        for period in keyed
        if years(years_in(period.text)) != years(period.span)
    }
    assert len(keyed) == 28
    # These are named by words, so only their own records can date them.
    assert differing == dict.fromkeys(["Moyen âge", "Ancien Régime", "Préhistoire"])
