import io
import zipfile
from contextlib import closing
from http.client import HTTPConnection
from urllib.parse import urlsplit

import pytest

from campaigns import add_run
from rotabend.web.server import LiveServer
from viewing import add_series, request

pytestmark = pytest.mark.slow


@pytest.fixture(scope="module")
def url(tmp_path_factory):
    path = add_series(tmp_path_factory.mktemp("downloads") / "c.db")
    with LiveServer(add_run(path, "=1+1", notes="private", operator="Secreta"), 0) as server:
        yield server.url


def download(url, route):
    with closing(HTTPConnection("127.0.0.1", urlsplit(url).port, timeout=90)) as connection:
        connection.request("GET", route)
        response = connection.getresponse()
        assert response.status == 200
        return response.read()


def test_the_table_is_in_the_viewers_language_and_holds_nothing_private(url):
    english, portuguese = (download(url, f"/specimens.csv?language={code}").decode() for code in ("en", "pt"))
    assert (",400.5,45836," in english, ";400,5;45836;" in portuguese) == (True, True)
    assert "'=1+1" in english
    assert not any(word in english + portuguese for word in ("private", "Secreta"))


def test_the_workbook_holds_nothing_private(url):
    with zipfile.ZipFile(io.BytesIO(download(url, "/campaign.xlsx"))) as book:
        whole = b"".join(map(book.read, book.namelist()))
    assert (b"45836" in whole, b"private" in whole, b"Secreta" in whole) == (True, False, False)


def test_the_plot_comes_on_either_scale(url):
    linear, log = download(url, "/plot.png"), download(url, "/plot-log-log.png")
    assert linear[:4] == log[:4] == b"\x89PNG"
    assert linear != log


def test_a_download_is_read_only(url):
    assert request(url, "/specimens.csv", "POST")[0] in (405, 501)
