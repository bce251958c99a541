"""The programs that ours is timed beside. Each is installed on first use, under .venv."""

import subprocess
import sys
import venv
from pathlib import Path

ROOT = Path(__file__).resolve().parents[1]
LAST_RELEASE = "7805fce"
_LXML = """
import sys
from lxml import etree
for _, record in etree.iterparse(sys.argv[1], tag="{*}record"):
    for field in record:
        field.get("tag")
        for subfield in field:
            subfield.get("code"), subfield.text
    record.clear()
    while record.getprevious() is not None:
        del record.getparent()[0]
"""
_PYMARC = """
import pymarc, sys
for record in pymarc.MARCReader(open(sys.argv[1], "rb"), force_utf8=True):
    pass
"""
LXML_LOOP, PYMARC_LOOP = ([sys.executable, "-c", code] for code in (_LXML, _PYMARC))


def last_release() -> Path:
    return _installed(LAST_RELEASE, "rameau-skos", [f"git+{ROOT.as_uri()}@{LAST_RELEASE}"])


def mc2skos() -> Path:
    # It needs a package whose build fails with today's setuptools.
    old_build = ["setuptools==57.5.0", "wheel"], ["--no-build-isolation", "rdflib-jsonld==0.5.0"]
    return _installed("mc2skos", "mc2skos", *old_build, ["mc2skos==0.12.0"])


def skosify() -> Path:
    return _installed("skosify", "skosify", ["skosify==2.3.0"])


def _installed(name: str, program: str, *steps: list[str]) -> Path:
    environment = ROOT / ".venv" / name
    if not (environment / "bin" / program).exists():
        venv.create(environment, with_pip=True)
        for packages in steps:
            subprocess.run([environment / "bin/pip", "install", "--quiet", *packages], check=True)
    return environment / "bin" / program
