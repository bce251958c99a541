"""Latency and errors for 20 clients on the loopback address, beside a runaway query.

python benchmarks/serve.py 65000
"""

import http.client
import json
import random
import statistics
import sys
import tempfile
import threading
import time
from collections import Counter, defaultdict
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from urllib.parse import urlencode, urlsplit

import generate
from processes import megabytes_of
from rameau_skos._model.identifiers import ark

sys.path.append(str(Path(__file__).parents[1] / "tests"))
import servers

CLIENTS, SECONDS, TIMEOUT = 20, 30, 10
RUNAWAY = "SELECT (COUNT(*) AS ?n) { ?a rs:stub ?b . ?c rs:stub ?d . ?e rs:stub ?f }"


def request(kind: str, places: generate.Generator, chance: random.Random) -> str:
    rank = chance.randrange(len(places.headings))
    name = ark(str(generate.FIRST_NUMBER + rank)).rpartition("/")[2]
    words = " ".join(text for code, text in places.headings[rank] if code != "z")
    if kind == "search":
        return "/search?" + urlencode({"q": words[: chance.randint(1, len(words))]})
    if kind == "page":
        return f"/fr/concept/{name}"
    if kind == "reconcile":
        return "/reconcile?" + urlencode({"queries": json.dumps({"q": {"query": words}})})
    query = f"SELECT * {{ bnf:{name} skos:broader+ ?upper }}" if kind == "sparql" else RUNAWAY
    return "/sparql?" + urlencode({"query": query})


def load(url: str, places: generate.Generator, clients: list[list[str]], seconds: float) -> None:
    """Each client asks for its kinds of thing at random, with no pause."""
    times, statuses, lock = defaultdict(list), defaultdict(Counter), threading.Lock()
    end = time.perf_counter() + seconds

    def client(seed: int, kinds: list[str]) -> None:
        chance, connection = random.Random(seed), http.client.HTTPConnection(urlsplit(url).netloc)
        while time.perf_counter() < end:
            path = request(kind := chance.choice(kinds), places, chance)
            start = time.perf_counter()
            try:
                connection.request("GET", path)
                response = connection.getresponse()
                status = response.read() and response.status
            except (OSError, http.client.HTTPException):
                status = "failed"
                connection.close()
            with lock:
                times[kind].append(1000 * (time.perf_counter() - start))
                statuses[kind][status] += 1

    with ThreadPoolExecutor(len(clients)) as pool:
        list(pool.map(client, range(len(clients)), clients))
    for kind, found in sorted(times.items()):
        slow = sorted(found)[int(len(found) * 0.99)]
        print(
            f"  {kind:10} median {statistics.median(found):.0f} ms, 99% {slow:.0f} ms, "
            f"worst {max(found):.0f} ms; statuses {dict(statuses[kind])}"
        )


def main(count: int) -> None:
    places = generate.Generator(count)
    with tempfile.TemporaryDirectory() as name:
        arguments = [generate.write(count, Path(name, "places.xml")), "--query-timeout", TIMEOUT]
        start = time.perf_counter()
        with servers.ours(Path(name), *arguments):
            print(f"First start: {time.perf_counter() - start:.0f} s")
        start = time.perf_counter()
        with servers.ours(Path(name), *arguments) as server:
            print(f"Second start: {time.perf_counter() - start:.0f} s\nOne client:")
            load(server.url, places, [["search"]], 5)
            print(f"{CLIENTS} clients and a runaway query, which is ended after {TIMEOUT} s:")
            mix = ["search"] * 5 + ["page"] * 2 + ["sparql"] * 2 + ["reconcile"]
            load(server.url, places, [["runaway"], *[mix] * CLIENTS], SECONDS)
            print(f"Memory of all its processes: {megabytes_of(server.process.pid):.0f} MB")


if __name__ == "__main__":
    main(int(sys.argv[1]))
