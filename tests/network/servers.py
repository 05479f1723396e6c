"""Data centres on loopback: a real dataselect server, and one that replies as a test says."""

import socket
import subprocess
import sys
import threading
import time
from contextlib import contextmanager
from dataclasses import dataclass, field
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from pathlib import Path
from urllib.parse import parse_qsl, urlsplit

import numpy as np

from tests.agency_files import shaking
from tests.formats.records.downloaded_files import event, quakeml
from tests.formats.records.test_seed import trace, written

EVENT = "us70008dx7"
SENSITIVITY = 4e5  # counts for each m/s2
STATIONS = {"AAA": 46.1, "BBB": 46.2, "CCC": 46.3}  # and their latitudes
CODES = [f"XX.{station}..HN{line}" for station in STATIONS for line in "ENZ"]


def counts_of(code):
    return np.round(1e5 * shaking(code, 1500)).astype(np.int32)


def miniseed(code):
    network, station, location, channel = code.split(".")
    names = {"network": network, "station": station, "location": location}
    return written(trace(counts_of(code), channel, **names))


def listing(codes):
    rows = (
        "|".join(
            [
                *code.split("."),
                *["46", "-16", "0", "0", "0", "0", "A", "1", "1", "M/S**2", "100", "2019-01-01"],
                "",
            ]
        )
        for code in codes
    )
    return "\n".join(["#Network|Station|Location|Channel", *rows, ""])


def responses(codes):
    stations = "".join(
        f"""<Station code="{station}"><Latitude>{STATIONS[station]}</Latitude>
        <Longitude>-16</Longitude><Channel code="{channel}" locationCode=""><Response>
        <InstrumentSensitivity><Value>{SENSITIVITY}</Value><InputUnits><Name>M/S**2</Name>
        </InputUnits></InstrumentSensitivity></Response></Channel></Station>"""
        for _, station, _, channel in (code.split(".") for code in codes)
    )
    return f'<FDSNStationXML><Network code="XX">{stations}</Network></FDSNStationXML>'


@dataclass
class Request:
    service: str
    query: dict
    body: str

    @property
    def lines(self):
        return [line.split() for line in self.body.splitlines() if "=" not in line]

    @property
    def codes(self):
        return [".".join(line[:4]).replace("--", "") for line in self.lines]


@dataclass
class Reply:
    status: int = 200
    body: bytes | str = b""
    headers: dict = field(default_factory=dict)
    delay: float = 0


class Centre:
    """`rule(request)` may return a `Reply` in place of the usual one."""

    def __init__(self):
        self.url = ""
        self.rule = lambda request: None
        self.listed, self.available = list(CODES), list(CODES)
        self.requests, self.connections = [], set()

    def asked(self, service):
        return [each for each in self.requests if each.service == service]

    def usual(self, request):
        if request.service == "event":
            if "eventid" in request.query:
                return Reply(200, quakeml()) if request.query["eventid"] == EVENT else Reply(404)
            return Reply(200, quakeml(event("us70008aaa", "2020-03-21T01:00:00Z", 4.1), event()))
        if request.service == "station":
            return Reply(200, responses(request.codes) if request.body else listing(self.listed))
        body = b"".join(miniseed(code) for code in request.codes if code in self.available)
        return Reply(200 if body else 204, body)


@contextmanager
def serving(centre):
    class Handler(BaseHTTPRequestHandler):
        protocol_version = "HTTP/1.1"
        disable_nagle_algorithm = True

        def do_GET(self):
            address = urlsplit(self.path)
            sent = self.rfile.read(int(self.headers.get("Content-Length", 0))).decode()
            request = Request(address.path.split("/")[2], dict(parse_qsl(address.query)), sent)
            centre.requests.append(request)
            centre.connections.add(self.client_address)
            reply = centre.rule(request) or centre.usual(request)
            body = reply.body.encode() if isinstance(reply.body, str) else reply.body
            time.sleep(reply.delay)
            self.send_response(reply.status)
            for name, value in ({"Content-Length": len(body)} | reply.headers).items():
                self.send_header(name, value)
            self.end_headers()
            self.wfile.write(body)
            self.close_connection = "Content-Length" in reply.headers

        do_POST = do_GET

        def log_message(self, *words):
            pass

    server = ThreadingHTTPServer(("127.0.0.1", 0), Handler)
    server.handle_error = lambda *ignored: None  # a client that has timed out is gone
    centre.url = f"http://127.0.0.1:{server.server_port}"
    threading.Thread(target=server.serve_forever, args=(0.01,), daemon=True).start()
    try:
        yield centre
    finally:
        server.shutdown()
        server.server_close()


@contextmanager
def real_dataselect(folder, files):
    """portable-fdsnws-dataselect over these files. Gives the address of its queries."""
    programs, index = Path(sys.executable).parent, folder / "index.sqlite"
    subprocess.run([programs / "mseedindex", "-sqlite", index, *files], check=True)
    with socket.create_server(("127.0.0.1", 0)) as free:
        port = free.getsockname()[1]
    # Without an interface, it would listen on all.
    settings = f"[index_db]\npath = {index}\n[server]\ninterface = 127.0.0.1\nport = {port}\n"
    (folder / "server.ini").write_text(settings)
    with (folder / "server.log").open("w") as log:
        command = [programs / "portable-fdsnws-dataselect", folder / "server.ini"]
        server = subprocess.Popen(command, stdout=log, stderr=log)
    try:
        due = time.monotonic() + 60
        while not _listens(port):
            assert server.poll() is None, (folder / "server.log").read_text()
            assert time.monotonic() < due
            time.sleep(0.05)
        yield f"http://127.0.0.1:{port}/fdsnws/dataselect/1/query"
    finally:
        server.kill()
        server.wait()


def _listens(port):
    with socket.socket() as probe:
        return probe.connect_ex(("127.0.0.1", port)) == 0
