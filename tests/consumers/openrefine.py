"""A real OpenRefine on the loopback address, driven by the requests that its own pages send."""

import csv
import io
import json
import shutil
import time
from contextlib import contextmanager
from pathlib import Path

import requests

import servers

COLUMN = "heading"
ALL_ROWS = json.dumps({"facets": [], "mode": "row-based"})


@contextmanager
def running(folder):
    program = Path(shutil.which("refine")).resolve()
    # conda-forge's launcher does not pass its arguments on.
    if (behind := program.parents[1] / "opt/openrefine/refine").exists():
        program = behind
    port = str(servers.free_port())
    (folder / "workspace").mkdir()
    command = [program, "-i", "127.0.0.1", "-p", port, "-d", folder / "workspace"]
    url = f"http://127.0.0.1:{port}/command/core/"
    with servers.running([*command, "-x", "refine.headless=true"], folder, url + "get-version"):
        yield OpenRefine(url)


class OpenRefine:
    def __init__(self, url):
        self._url = url

    def create_project(self, texts):
        table = io.StringIO()
        csv.writer(table, quoting=csv.QUOTE_ALL).writerows([text] for text in [COLUMN, *texts])
        options = {"encoding": "UTF-8", "separator": ",", "headerLines": 1}
        form = {"format": "text/line-based/*sv", "options": json.dumps(options)}
        files = {"project-file": ("places.csv", table.getvalue().encode())}
        response = self._post("create-project-from-upload", None, form, files)
        return response.headers["Location"].rpartition("=")[2]

    def reconcile(self, project, service):
        """Against the type that OpenRefine proposes first, as a user would."""
        form = {"columnName": COLUMN, "service": service}
        proposed = self._post("guess-types-of-column", project, form).json()["types"][0]
        config = _service(service) | {"mode": "standard-service", "autoMatch": True}
        config |= {"type": {key: proposed[key] for key in ("id", "name")}, "columnDetails": []}
        self._apply("reconcile", project, {"columnName": COLUMN, "config": json.dumps(config)})

    def add_column(self, project, service, name):
        extension = json.dumps({"properties": [{"id": name, "name": name}]})
        form = _service(service) | {"endpoint": service, "extension": extension}
        form |= {"baseColumnName": COLUMN, "columnInsertIndex": 1}
        self._apply("extend-data", project, form)

    def rows(self, project):
        response = self._post("export-rows", project, {"format": "csv", "engine": ALL_ROWS})
        return list(csv.reader(io.StringIO(response.content.decode())))[1:]

    def _apply(self, command, project, form):
        answer = self._post(command, project, form | {"engine": ALL_ROWS}).json()
        assert answer["code"] in ("ok", "pending"), answer
        for _ in range(3000):
            if not self._get("get-processes", project=project)["processes"]:
                return
            time.sleep(0.2)
        raise TimeoutError(f"OpenRefine did not finish {command}.")

    def _get(self, command, **parameters):
        return requests.get(self._url + command, parameters, timeout=60).json()

    def _post(self, command, project, form, files=None):
        parameters = {"csrf_token": self._get("get-csrf-token")["token"], "project": project}
        url = self._url + command
        response = requests.post(
            url, form, params=parameters, files=files, allow_redirects=False, timeout=120
        )
        response.raise_for_status()
        return response


def _service(url):
    manifest = requests.get(url, timeout=60).json()
    return {"service": url} | {key: manifest[key] for key in ("identifierSpace", "schemaSpace")}
