"""A carrier is one object in one list, and every command finds it there."""

import io

import pytest

import rameau_skos
from helpers import as_marcmaker, dump, link, place, to_pymarc
from rameau_skos._marc.carriers.detect import CARRIERS
from rameau_skos._marc.carriers.marcmaker import MarcMaker

STALE = place(1, "Évreux $g Eure", link("502", 2, "Vieux nom")) + place(2, "Eure $g France")


class Starred(MarcMaker):
    """MARCMaker with a star in place of each equals sign."""

    name = "starred"
    suffixes = (".star",)

    def recognises_line(self, line):
        return line.startswith("*LDR")

    def read(self, stream, file, decoder):
        return super().read(io.BytesIO(stream.read().replace(b"*", b"=")), file, decoder)

    def write_field(self, field, model):
        return b"*" + super().write_field(field, model)[1:]


def fixed(data):
    output = io.BytesIO()
    rameau_skos.fix(io.BytesIO(data), output=output, unsafe=True)
    return output.getvalue()


def test_a_carrier_that_is_added_to_the_list_is_read_and_written(monkeypatch, tmp_path):
    monkeypatch.setitem(CARRIERS, Starred.name, Starred())
    plain = as_marcmaker(to_pymarc(STALE))
    starred = plain.replace(b"=", b"*")
    assert dump(starred) == dump(starred, carrier="starred") == dump(plain)
    assert fixed(starred) == fixed(plain).replace(b"=", b"*") != starred
    with pytest.raises(rameau_skos.UsageError, match="another extension"):
        rameau_skos.fix(io.BytesIO(plain), output=tmp_path / "fixed.star")


def test_the_command_line_offers_every_carrier(run):
    assert f"--from [{'|'.join(CARRIERS)}]" in run("convert", "--help").stdout
