"""The process that hands one message to Apprise, and prints what became of it.

Apprise says only whether it worked. So this watches the exceptions that it catches, and its HTTP statuses.
"""

import json
import logging
import sys
from collections.abc import Iterator
from enum import StrEnum
from typing import Any

ANSWER_S = 30  # Apprise's own 4 s would take a slow server for a dead one, and the message would go again
_END_OF_MAIL = b"\r\n.\r\n"


class Delivery(StrEnum):
    """What became of one try to send a message."""

    SENT = "sent"
    WRONG_ADDRESS = "wrong_address"
    UNTRUSTED = "untrusted"  # the server's certificate
    LOGIN_REFUSED = "login_refused"
    NAME_NOT_FOUND = "name_not_found"  # a wrong server, or no network: Windows does not tell them apart
    NO_NETWORK = "no_network"  # or the server is down
    UNCONFIRMED = "unconfirmed"  # the server took it, and never answered

    @property
    def may_pass(self) -> bool:
        """Whether to try again. A login that is tried all night can lock the account."""
        return self in (Delivery.UNTRUSTED, Delivery.NAME_NOT_FOUND, Delivery.NO_NETWORK)


class _FailureWatcher(logging.Handler):
    """Finds out why a message failed, from the exceptions that Apprise logs and from HTTP statuses."""

    outcome = Delivery.WRONG_ADDRESS  # where nothing went wrong on the way, the service did not like it
    _mail_has_gone = False

    def emit(self, record: logging.LogRecord) -> None:
        from smtplib import SMTPServerDisconnected

        for error in _causes(sys.exception()):
            if self._mail_has_gone and isinstance(error, SMTPServerDisconnected):
                self.outcome = Delivery.UNCONFIRMED
                return
            outcome = _outcome_of(error)
            if outcome:
                self.outcome = outcome

    def watch_mail(self) -> None:
        from smtplib import SMTP

        send = SMTP.send

        def send_and_watch(server: SMTP, data: Any) -> None:
            send(server, data)
            if isinstance(data, bytes) and data.endswith(_END_OF_MAIL):
                self._mail_has_gone = True

        SMTP.send = send_and_watch  # type: ignore[method-assign,assignment]

    def watch_http(self) -> None:
        from requests import Response, Session

        send = Session.send

        def send_and_watch(session: Session, *arguments: Any, **options: Any) -> Response:
            response = send(session, *arguments, **options)
            self.outcome = _outcome_of_status(response.status_code)
            return response

        Session.send = send_and_watch  # type: ignore[method-assign,assignment]


def _causes(error: BaseException | None) -> Iterator[BaseException]:
    """The error and its causes. The deepest comes last, since it is the most exact."""
    while error:
        yield error
        error = error.__cause__ or error.__context__


def _outcome_of(error: BaseException) -> Delivery | None:
    import smtplib
    import socket
    import ssl

    from requests import ReadTimeout

    if isinstance(error, smtplib.SMTPRecipientsRefused):
        return _outcome_of_reply(min(code for code, _ in error.recipients.values()))
    if isinstance(error, smtplib.SMTPAuthenticationError) and error.smtp_code >= 500:
        return Delivery.LOGIN_REFUSED
    if isinstance(error, smtplib.SMTPResponseException):
        return _outcome_of_reply(error.smtp_code)
    if isinstance(error, socket.gaierror) and error.errno != socket.EAI_AGAIN:
        return Delivery.NAME_NOT_FOUND
    kinds: dict[type[Exception] | tuple[type[Exception], ...], Delivery | None] = {
        UnicodeEncodeError: Delivery.LOGIN_REFUSED,
        smtplib.SMTPServerDisconnected: Delivery.NO_NETWORK,
        ssl.SSLCertVerificationError: Delivery.UNTRUSTED,
        (ssl.SSLEOFError, ssl.SSLZeroReturnError): Delivery.NO_NETWORK,
        (smtplib.SMTPException, ssl.SSLError): Delivery.WRONG_ADDRESS,
        ReadTimeout: Delivery.UNCONFIRMED,
        TimeoutError: None,  # what it caused tells whether the message had gone
        OSError: Delivery.NO_NETWORK,
    }
    for kind, outcome in kinds.items():
        if isinstance(error, kind):
            return outcome
    return None


def _outcome_of_reply(code: int) -> Delivery:
    """Of a mail server, by RFC 5321 and RFC 4954."""
    if code < 500:  # try again later
        return Delivery.NO_NETWORK
    if 530 <= code < 540:
        return Delivery.LOGIN_REFUSED
    return Delivery.WRONG_ADDRESS


def _outcome_of_status(status: int) -> Delivery:
    """407 comes from a proxy that bars the way."""
    if status in (401, 403):
        return Delivery.LOGIN_REFUSED
    if status in (407, 408, 429) or status >= 500:
        return Delivery.NO_NETWORK
    return Delivery.WRONG_ADDRESS


def deliver(address: str, title: str, body: str) -> Delivery:
    """Try once to send a message.

    It patches smtplib and requests, so call it only in a process of its own, as `sending.send` does.
    """
    from apprise import Apprise, AppriseAsset, NotifyFormat

    watcher = _FailureWatcher()
    watcher.watch_http()
    watcher.watch_mail()
    log = logging.getLogger("apprise")
    log.setLevel(logging.DEBUG)
    log.addHandler(watcher)
    asset = AppriseAsset(app_id="rotabend", app_desc="rotabend", image_url_mask="", image_url_logo="")
    service = Apprise.instantiate(address, asset)
    apprise = Apprise()
    if service is None or not apprise.add(service):
        return Delivery.WRONG_ADDRESS
    service.socket_connect_timeout = max(service.socket_connect_timeout, ANSWER_S)
    service.socket_read_timeout = max(service.socket_read_timeout, ANSWER_S)
    if apprise.notify(body, title, body_format=NotifyFormat.TEXT):
        return Delivery.SENT
    return watcher.outcome


if __name__ == "__main__":
    print(deliver(*json.load(sys.stdin)))
