"""Campaigns and requests for the tests of the live page, which never leave loopback."""

import json
import time
from http.client import HTTPConnection
from urllib.parse import urlsplit

from campaigns import add_run, execute
from rotabend.web import address

SERIES = [(460, 31_000), (440, 62_000), (420, 70_000), (400, 190_000), (380, 260_000), (360, 810_000)]


def add_series(path, **more):
    for number, (stress_mpa, cycles) in enumerate(SERIES):
        add_run(path, f"S{number}", cycles=cycles, stress_mpa=stress_mpa, **more)
    return path


def set_live(path, **values):
    for name, value in values.items():
        execute(path, f"UPDATE specimens SET live = json_set(live, '$.{name}', json('{json.dumps(value)}'))")


def pretend_lan(monkeypatch, *addresses):
    """Whatever host is asked for is noted in the list returned, and loopback is bound in its place."""
    asked, listen = [], address.listen

    def on_loopback(host, port):
        asked.append(host)
        return listen(address.LOOPBACK, port)

    monkeypatch.setattr(address, "listen", on_loopback)
    monkeypatch.setattr(address, "lan_addresses", lambda: list(addresses))
    return asked


def request(url, route, method="GET"):
    connection = HTTPConnection(address.LOOPBACK, urlsplit(url).port, timeout=90)
    try:
        connection.request(method, route)
        response = connection.getresponse()
        return response.status, response.read().decode()
    finally:
        connection.close()


def eventually(url, predicate=bool, route="/api/live"):
    """The first answer that satisfies `predicate`."""
    deadline_s = time.monotonic() + 60
    while not predicate(answer := json.loads(request(url, route)[1])):
        assert time.monotonic() < deadline_s, answer
        time.sleep(0.03)
    return answer
