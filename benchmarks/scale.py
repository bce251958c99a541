"""Time and peak memory of a command, as a whole process, on generated records (POSIX only).

python benchmarks/scale.py convert 65000 650000
"""

import os
import subprocess
import sys
import tempfile
import time
from pathlib import Path

OUTPUTS = {"convert": "places.nt", "validate": "report.json"}


def main(command: str, counts: list[int]) -> None:
    for count in counts:
        with tempfile.TemporaryDirectory() as folder:
            records = Path(folder, "places.xml")
            # Generated apart, since a child's peak memory starts from its parent's.
            generate = Path(__file__).with_name("generate.py")
            subprocess.run([sys.executable, generate, str(count), records], check=True)
            arguments = [command, records, "--quiet", "-o", Path(folder, OUTPUTS[command])]
            start = time.perf_counter()
            process = subprocess.Popen([sys.executable, "-m", "rameau_skos", *arguments])
            _, status, usage = os.wait4(process.pid, 0)
            seconds = time.perf_counter() - start
            if os.waitstatus_to_exitcode(status) not in (0, 1):
                sys.exit(f"{command} failed on {count:,} records")
            megabytes = usage.ru_maxrss / (1 << 20 if sys.platform == "darwin" else 1 << 10)
            print(f"{command}, {count:,} records: {seconds:.1f} s, {megabytes:.0f} MB", flush=True)


if __name__ == "__main__":
    main(sys.argv[1], [int(count) for count in sys.argv[2:]])
