"""Each command against an earlier commit, as whole processes on generated records (Linux).

python benchmarks/last_release.py COMMIT [RECORDS [NAME...]]

The commit is installed on first use, in an environment of its own under .venv.
"""

import compileall
import os
import re
import subprocess
import sys
import tempfile
import time
import venv
from functools import cache
from pathlib import Path

import requests

import generate
import rameau_skos
from processes import OURS, Run, measure, megabytes_of

ROOT = Path(__file__).resolve().parents[1]
UNJUDGED = ["--fail-on", "never"]


def installed(commit: str) -> list:
    environment = ROOT / f".venv/commit-{commit}"
    if not (environment / "bin/rameau-skos").exists():
        venv.create(environment, with_pip=True)
        package = f"git+{ROOT.as_uri()}@{commit}"
        subprocess.run([environment / "bin/pip", "install", "--quiet", package], check=True)
    return [environment / "bin/rameau-skos"]


def write_month_before(now: Path, earlier: Path) -> None:
    """One heading in 100 has changed since, and one record in 200 is new."""
    head, *records = now.read_text("utf-8").split("<record>")
    for rank in range(10, len(records), 100):
        records[rank] = re.sub('(?s)(tag="167".*?code="a">)', r"\1Ancien ", records[rank], count=1)
    del records[20:-1:200]
    earlier.write_text("<record>".join([head, *records]), "utf-8")


@cache
def release(month: str) -> str:
    """Both programs read the same folders, which we write."""
    if not Path(month).exists():
        measure(*OURS, "publish", f"{month}.xml", *UNJUDGED, "-o", month)
    return month


def publish(program: list) -> Run:
    folder = "now" if program is OURS else "theirs"
    return measure(*program, "publish", "now.xml", *UNJUDGED, "-o", folder)


def first_search(program: list) -> Run:
    command = [*program, "serve", release("now"), "--port", "0"]
    start = time.perf_counter()
    with subprocess.Popen(command, stderr=subprocess.PIPE, text=True) as server:
        try:
            said = (re.search(r"http://127\.0\.0\.1:\d+/", line) for line in server.stderr)
            answer = requests.get(next(filter(None, said))[0] + "search?q=sa", timeout=600)
            if not answer.json()["results"]:
                sys.exit("The search found nothing.")
            return Run(time.perf_counter() - start, megabytes_of(server.pid), 0)
        finally:
            server.terminate()


def link(program: list) -> Run:
    catalogue = ROOT / "data/catalogue.txt"
    return measure(*program, "link", catalogue, "--authorities", release("now"), *UNJUDGED)


WORK = {
    "convert": lambda program: measure(*program, "convert", "now.xml", "-o", "places.nt"),
    "validate": lambda program: measure(*program, "validate", "now.xml", *UNJUDGED, "-o", "r.json"),
    "publish": publish,
    "serve": first_search,
    "link": link,
    "diff": lambda program: measure(*program, "diff", release("earlier"), release("now")),
    "site": lambda program: measure(*program, "publish", "now.xml", *UNJUDGED, "--site", "-o", "s"),
}


def main(commit: str, count: str = "65000", *names: str) -> None:
    if not set(names) <= set(WORK):
        sys.exit(f"The names are: {', '.join(WORK)}")
    theirs = installed(commit)
    # As pip does for the other, and leaves undone in an editable install.
    compileall.compile_dir(Path(rameau_skos.__file__).parent, quiet=1)
    with tempfile.TemporaryDirectory() as folder:
        os.chdir(folder)
        os.environ["no_proxy"] = "127.0.0.1"
        write_month_before(generate.write(int(count), Path("now.xml")), Path("earlier.xml"))
        for name in names or WORK:
            os.environ["RAMEAU_SKOS_CACHE"] = "our-cache"
            new = WORK[name](OURS)
            print(f"{name}: {new}.", end=" ", flush=True)
            os.environ["RAMEAU_SKOS_CACHE"] = "their-cache"
            old = WORK[name](theirs)
            print(f"{commit}: {old}. {old / new:.1f} times as fast", flush=True)


if __name__ == "__main__":
    main(*sys.argv[1:])
