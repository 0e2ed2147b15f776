"""Why a message failed, and what is tried again. Every server is on loopback."""

import socket
import subprocess
import sys
import threading
from pathlib import Path

import pytest

from inbox import SECRET
from mail_server import MailServer
from rigs import Lab, rotabend
from rotabend.errors import InputError
from rotabend.notify import delivery, messenger
from rotabend.notify.addresses import mail_address
from rotabend.notify.delivery import Delivery
from rotabend.notify.sending import send

pytestmark = pytest.mark.slow

ACCOUNT, PASSWORD = "joao.silva@lab.example", "a;b %3B&c=+#?/@:"


@pytest.fixture
def mail(tmp_path, monkeypatch):
    server = MailServer(tmp_path, ACCOUNT, PASSWORD)
    monkeypatch.setenv("SSL_CERT_FILE", str(server.certificate))
    yield server
    server.close()


def test_an_account_on_any_server_logs_in_with_its_whole_password_and_writes_to_itself(mail):
    assert send(mail_address(ACCOUNT, PASSWORD, mail.name), "A1 broke", "text") is Delivery.SENT
    assert mail.logins == [(ACCOUNT, PASSWORD)]
    assert f"To: {ACCOUNT}" in mail.messages[0]


@pytest.mark.parametrize(
    ("verb", "answer", "outcome"),
    [
        ("RCPT", "450 greylisted", Delivery.NO_NETWORK),
        ("RCPT", "550 no such user", Delivery.WRONG_ADDRESS),
        ("MAIL", "530 log in first", Delivery.LOGIN_REFUSED),
        ("MAIL", "", Delivery.NO_NETWORK),
        ("DATA", "", Delivery.UNCONFIRMED),
    ],
)
def test_a_mail_servers_answer_tells_what_is_at_fault(mail, verb, answer, outcome):
    mail.answers[verb] = answer
    assert send(mail_address(ACCOUNT, PASSWORD, mail.name), "A1 broke", "text") is outcome


@pytest.mark.parametrize("domain", ["uol.com.br", "yahoo.com.br", "ifmg.edu.br"])
def test_a_provider_that_is_not_known_needs_its_server(domain):
    with pytest.raises(InputError, match=f"server of {domain}"):
        mail_address(f"ana@{domain}", "x")
    assert mail_address(f"ana@{domain}", "x", "smtp.a.br:465").endswith(f"mode=ssl&user=ana%40{domain}")
    assert mail_address("ana@gmail.com", "x") == "mailtos://ana:x@gmail.com"


def test_no_password_goes_to_a_server_that_cannot_prove_its_name(mail, monkeypatch):
    monkeypatch.delenv("SSL_CERT_FILE")
    assert send(mail_address(ACCOUNT, PASSWORD, mail.name), "A1 broke", "text") is Delivery.UNTRUSTED
    assert mail.logins == []


def test_a_refused_login_is_named_and_not_tried_again(cli, mail, tmp_path):
    address = mail_address(ACCOUNT, "wrong", mail.name)
    done = cli(*Lab(tmp_path, "switch").run_line("sim:life=200", "--speed", 1e9, "--notify", address))
    assert "The login of address number 1 was refused" in done.stderr
    assert ("tried again" in done.stderr, len(mail.logins)) == (False, 1)


@pytest.mark.parametrize(
    ("status", "told"),
    [
        (401, "login of address number 1"),
        (404, "number 1 is wrong"),
        (407, "the network"),
        (503, "the network"),
    ],
)
def test_the_trial_says_what_is_at_fault(cli, inbox, status, told):
    inbox.status = status
    assert told in cli("notify", inbox.address).stderr


def test_a_closed_port_is_the_network_and_an_unknown_name_may_be_either():
    with socket.socket() as unused:
        unused.bind(("127.0.0.1", 0))
        assert send(f"json://127.0.0.1:{unused.getsockname()[1]}/", "a", "b") is Delivery.NO_NETWORK
    assert delivery._outcome_of(socket.gaierror(socket.EAI_NONAME, "")) is Delivery.NAME_NOT_FOUND


def test_a_slow_server_gets_an_alarm_once_and_the_break_does_not_wait_behind_it(inbox):
    sender = messenger.Messenger([inbox.address])
    inbox.held["alarm"] = release = threading.Event()
    sender.post("alarm", "text")
    inbox.until(lambda: inbox.messages)
    sender.post("second alarm", "text")
    sender.post("broke", "text", urgent=True)
    inbox.until(lambda: len(inbox.messages) == 2)
    release.set()
    sender.wait(60, through_failures=True)
    assert (inbox.titles, sender.faults) == (["alarm", "broke", "second alarm"], [])


# It runs in a process of its own, as the real delivery does, since that changes the libraries that it uses.
DELIVER_AND_PRINT_TIMEOUTS = """
import socket, sys
from rotabend.notify.delivery import deliver

def settimeout(self, seconds, real=socket.socket.settimeout):
    print(seconds)
    real(self, seconds)

socket.socket.settimeout = settimeout
deliver(sys.argv[1], "alarm", "text")
"""


def test_a_slow_server_is_given_far_longer_than_the_four_seconds_of_apprise(inbox):
    command = [sys.executable, "-c", DELIVER_AND_PRINT_TIMEOUTS, inbox.address]
    printed = subprocess.run(command, capture_output=True, text=True, check=True).stdout
    assert inbox.titles == ["alarm"]
    assert min(map(float, printed.split())) >= 30


def test_the_process_that_delivers_may_wait_for_the_connection_and_then_for_the_answer(monkeypatch):
    timeouts_s = []

    def hang(command, timeout, **_):
        timeouts_s.append(timeout)
        raise subprocess.TimeoutExpired(command, timeout)

    monkeypatch.setattr(subprocess, "run", hang)
    assert send("json://127.0.0.1/", "alarm", "text") is Delivery.UNCONFIRMED
    assert min(timeouts_s) > 2 * delivery.ANSWER_S


def test_dust_on_the_mark_reaches_the_phone_and_no_list_of_processes_shows_the_address(cli, tmp_path, inbox):
    lab = Lab(tmp_path, "switch")
    lab.rig_file.write_text(lab.rig_file.read_text() + "level_wire = true\n")
    with rotabend(lab.run_line("sim:dust=400", "--speed", 20, "--notify", inbox.address)) as process:
        inbox.until(lambda: inbox.messages)
        line = Path(f"/proc/{process.pid}/cmdline").read_text()
        process.ctrl_c()
        assert process.result()["cycles_missed_max"] == 0
    assert inbox.titles == ["SIMULATED: A1: The sensor may soon lose the mark"]
    assert ("--notify" in line, SECRET in line) == (True, False)
    cli("export", lab.campaign, "--out", tmp_path / "out")
    header, *rows = (tmp_path / "out" / "log-01-A1.csv").read_text(encoding="utf-8-sig").splitlines()
    assert header.endswith(",signal_margin_v")
    assert {row.rpartition(",")[2] for row in rows} == {"", "1.89", "0.6"}
