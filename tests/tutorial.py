"""Follows a tutorial as its reader would, with no shell, so on any system.

What is done with a block of code depends on the words after its opening fence:

    sh              Run each line. The `text` block that comes next is what they print.
    sh status=1     The same, for commands that end with this status.
    text from=FILE  These lines are in the file, in this order.
    toml file=FILE  Save it as this file.
    diff file=FILE  Add the lines marked + to this file, and remove those marked -.
    sh untested     Nothing.
"""

import os
import re
import shlex
import shutil
import subprocess
import sys
from dataclasses import dataclass
from pathlib import Path

import servers

ROOT = Path(__file__).resolve().parents[1]
PAGES = {"en": ROOT / "docs/tutorial.md", "fr": ROOT / "docs/tutorial.fr.md"}
_JOBS = "publish-a-dump gate-a-pipeline answer-questions mend-your-file link-a-catalogue"
GUIDES = {name: ROOT / f"docs/{name}.md" for name in _JOBS.split()} | {"README": ROOT / "README.md"}
HEADING_OR_BLOCK = re.compile(r"^## (\d+)\.|^```(\w*)([^\n]*)\n(.*?)^```$", re.M | re.S)


@dataclass
class Block:
    step: int
    language: str
    options: dict[str, str]
    text: str
    span: tuple[int, int]
    output: "Block | None" = None

    @property
    def serves(self):
        return self.text.startswith("rameau-skos serve ")


def blocks_of(page):
    blocks = []
    step = 0
    for match in HEADING_OR_BLOCK.finditer(page.read_text("utf-8")):
        if match[1]:
            step = int(match[1])
            continue
        options = dict(word.partition("=")[::2] for word in match[3].split())
        block = Block(step, match[2], options, match[4], match.span(4))
        if block.language == "text" and not options:
            assert blocks[-1].language == "sh", f"No command prints this:\n{block.text}"
            blocks[-1].output = block
        elif "untested" not in options:
            blocks.append(block)
    return blocks


class Reader:
    def __init__(self, page, clone):
        shutil.copytree(ROOT / "data", clone / "data")
        self.folder = clone
        self.blocks = blocks_of(page)
        self.printed = []
        self._environment = os.environ | {
            "RAMEAU_SKOS_CACHE": str(clone / "cache"),
            "RAMEAU_SKOS_JOBS": "1",
            # As on a terminal, where output and messages come in the order of their writing.
            "PYTHONUNBUFFERED": "1",
            "PYTHONIOENCODING": "utf-8",
        }

    def follow(self, last_step):
        """Go on to the end of this step. Gives each block so far, with what it printed."""
        for block in self.blocks[len(self.printed) :]:
            if block.step <= last_step:
                self.printed.append(self._do(block))
        return list(zip(self.blocks, self.printed, strict=False))

    def server(self):
        """Run the tutorial's `serve`, on a free port, once its release is published."""
        (block,) = [block for block in self.blocks if block.serves]
        self.follow(max(each.step for each in self.blocks if "rameau-skos publish" in each.text))
        return servers.ours(self.folder, *shlex.split(block.text)[2:])

    def _do(self, block):
        if "from" in block.options:
            lines = iter((self.folder / block.options["from"]).read_text("utf-8").splitlines())
            for line in block.text.splitlines():
                assert line in lines, f"{block.options['from']} lacks {line}"
        elif block.language == "diff":
            self._edit(self.folder / block.options["file"], block.text.splitlines(keepends=True))
        elif "file" in block.options:
            (self.folder / block.options["file"]).write_text(block.text, "utf-8")
        elif not block.serves:
            assert block.language == "sh", f"What is to be done with this?\n{block.text}"
            status = int(block.options.get("status", 0))
            return "".join(self._run(line, status) for line in block.text.splitlines())
        return ""

    def _edit(self, file, lines):
        before = "".join(line[1:] for line in lines if not line.startswith("+"))
        after = "".join(line[1:] for line in lines if not line.startswith("-"))
        text = file.read_text("utf-8")
        assert text.count(before) == 1, f"{file.name} does not have this once:\n{before}"
        file.write_text(text.replace(before, after), "utf-8")

    def _run(self, line, status):
        program, *arguments = shlex.split(line)
        if program == "mkdir":
            self.folder.joinpath(*arguments).mkdir()
            return ""
        if program == "cd":
            self.folder = self.folder.joinpath(*arguments)
            return ""
        assert program == "rameau-skos", line
        result = subprocess.run(
            [sys.executable, "-m", "rameau_skos", *arguments],
            cwd=self.folder,
            env=self._environment,
            stdout=subprocess.PIPE,
            stderr=subprocess.STDOUT,
            encoding="utf-8",
        )
        assert result.returncode == status, f"{line}\n{result.stdout}"
        # Windows writes the path ../data as ..\data.
        printed = result.stdout.replace("\\", "/").rstrip()
        return "".join(f"{line.rstrip()}\n" for line in printed.splitlines())
