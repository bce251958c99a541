"""An SRU and OAI-PMH server on the loopback address, with faults to order."""

import re
import threading
from contextlib import contextmanager, suppress
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from typing import NamedTuple
from urllib.parse import parse_qsl, urlsplit
from xml.sax.saxutils import escape

from rameau_skos._model.identifiers import ark

FAILED = (
    '<srw:diagnostics><sd:diagnostic xmlns:sd="urn:sd"><sd:uri>info:srw/diagnostic/1/131</sd:uri>'
    "<sd:message>erreur de traitement</sd:message></sd:diagnostic></srw:diagnostics>"
)


class Answer(NamedTuple):
    body: bytes = b""
    status: int = 200
    headers: tuple = ()


def by_ark(records):
    return {ark(re.search(r"FRBNF(\d{8})", record)[1]): record for record in records}


def sru_page(entries, total, start=1):
    records = "".join(
        f"<srw:record><srw:recordData>{record}</srw:recordData>"
        f"<srw:recordIdentifier>{escape(name)}</srw:recordIdentifier></srw:record>\n"
        for name, record in entries
    )
    end = start + len(entries)
    following = f"<srw:nextRecordPosition>{end}</srw:nextRecordPosition>" * (end <= total)
    return (
        '<srw:searchRetrieveResponse xmlns:srw="http://www.loc.gov/zing/srw/">'
        f"<srw:numberOfRecords>{total}</srw:numberOfRecords><srw:records>{records}</srw:records>"
        f"{following}</srw:searchRetrieveResponse>"
    ).encode()


class Catalogue:
    def __init__(self):
        self.records = {}  # by ARK
        self.changes = {}  # by PPN: the date, and the record or None
        self.today = "2026-01-10"
        self.earliest = "2026-01-01"
        self.deleted_record = "persistent"
        self.requests = []
        self.agents = set()
        # Given the rank of a request and its parameters, it can answer in the server's place.
        self.fault = lambda _rank, _asked: None

    def answer(self, asked):
        self.requests.append(asked)
        answer = self.fault(len(self.requests), asked)
        if answer is None:
            answer = self.oai(asked) if "verb" in asked else self.sru(asked)
        return Answer(answer) if isinstance(answer, bytes) else answer

    def sru(self, asked, records=None, most=1000):
        hits = list((records or self.records).items())
        if named := re.search(r'persistentid any "(.*?)"', asked["query"]):
            hits = [hit for hit in hits if hit[0] in named[1].split()]
        start, size = int(asked["startRecord"]), min(int(asked["maximumRecords"]), most)
        return sru_page(hits[start - 1 : start - 1 + size], len(hits), start)

    def oai(self, asked):
        if asked["verb"] == "Identify":
            return self._envelope(
                f"<Identify><earliestDatestamp>{self.earliest}</earliestDatestamp>"
                f"<deletedRecord>{self.deleted_record}</deletedRecord></Identify>"
            )
        first = f"{asked.get('from', '')}|{asked.get('until', '9')}|0"
        since, until, start = asked.get("resumptionToken", first).split("|")
        hits = [(ppn, *item) for ppn, item in self.changes.items() if since <= item[0] <= until]
        if "identifier" in asked:
            hits = [hit for hit in hits if asked["identifier"].endswith(hit[0])]
        if not hits:
            return self.error("idDoesNotExist" if "identifier" in asked else "noRecordsMatch")
        end = int(start) + 50
        body = "".join(
            ("<record><header>" if record else '<record><header status="deleted">')
            + f"<identifier>oai:IdRefOAIServer.fr:{ppn}</identifier>"
            + f"<datestamp>{day}</datestamp></header>"
            + (f"<metadata>{record}</metadata></record>" if record else "</record>")
            for ppn, day, record in hits[int(start) : end]
        )
        token = f"{since}|{until}|{end}" if end < len(hits) else ""
        body += f'<resumptionToken completeListSize="{len(hits)}">{token}</resumptionToken>'
        return self._envelope(f"<{asked['verb']}>{body}</{asked['verb']}>")

    def error(self, code):
        return self._envelope(f'<error code="{code}">Non</error>')

    def _envelope(self, body):
        return (
            '<OAI-PMH xmlns="http://www.openarchives.org/OAI/2.0/">'
            f"<responseDate>{self.today}T08:00:00Z</responseDate>{body}</OAI-PMH>"
        ).encode()


@contextmanager
def serving():
    catalogue = Catalogue()

    class Handler(BaseHTTPRequestHandler):
        def do_GET(self):
            catalogue.agents.add(self.headers["User-Agent"])
            body, status, headers = catalogue.answer(dict(parse_qsl(urlsplit(self.path).query)))
            with suppress(ConnectionError):
                self.send_response(status)
                for name, value in headers:
                    self.send_header(name, value)
                self.end_headers()
                for piece in [body] if isinstance(body, bytes) else body:
                    self.wfile.write(piece)

        def log_message(self, *_):
            pass

    with ThreadingHTTPServer(("127.0.0.1", 0), Handler) as server:
        threading.Thread(target=server.serve_forever, args=(0.01,)).start()
        catalogue.url = f"http://127.0.0.1:{server.server_port}/api"
        try:
            yield catalogue
        finally:
            server.shutdown()
