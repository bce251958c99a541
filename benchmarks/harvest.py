"""A harvest from a server on the loopback address, killed twice on the way.

python benchmarks/harvest.py 65000
"""

import filecmp
import os
import subprocess
import sys
import tempfile
from pathlib import Path

import generate
from processes import OURS, measure, watch

sys.path.append(str(Path(__file__).parents[1] / "tests"))
from catalogue_server import by_ark, serving


def main(count: int) -> None:
    os.environ["no_proxy"] = "127.0.0.1"
    with tempfile.TemporaryDirectory() as name, serving() as server:
        folder, pages = Path(name), -(-count // 500)
        source = generate.write(count, folder / "places.xml")
        records = source.read_text("utf-8").split("<record>")[1:]
        server.records = by_ark(f"<record>{text.partition('</collection>')[0]}" for text in records)
        command = [*OURS, "harvest", "-o", folder / "h", "--endpoint", server.url, "--delay", "0"]
        for last in (pages // 10 + 2, pages * 2 // 3, None):
            process = subprocess.Popen(command)
            server.fault = lambda rank, _, last=last, p=process: p.kill() if rank == last else None
            run = watch(process)
            print(f"Status {run.status} after {len(server.requests)} requests in all: {run}")
        for path in (source, folder / "h"):
            measure(*OURS, "convert", path, "--quiet", "-o", path.with_suffix(".nt"))
        is_same = filecmp.cmp(folder / "places.nt", folder / "h.nt", shallow=False)
        print(f"{pages} pages. Converts to the same bytes as the source: {is_same}")
        sys.exit(run.status or not is_same)


if __name__ == "__main__":
    main(int(sys.argv[1]))
