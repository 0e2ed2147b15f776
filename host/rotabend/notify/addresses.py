"""Apprise's addresses. They hold passwords and tokens, so no message or log may repeat one."""

import os
import re
from collections.abc import Sequence
from contextlib import suppress
from pathlib import Path
from urllib.parse import quote

from rotabend.errors import InputError
from rotabend.language.message import say
from rotabend.support.files import writing

MOST_ADDRESSES = 8
MOST_CHARACTERS = 1000
_SERVER = re.compile(r"(?P<name>[A-Za-z0-9.-]+)(:(?P<port>[0-9]{1,5}))?")
_STARTTLS_PORT = 587
_TLS_PORT = 465


def check_addresses(addresses: Sequence[str]) -> None:
    """Raise InputError for too many addresses, or for one that Apprise does not understand.

    Call it before a run starts: when the run ends, nobody may be there to correct an address.
    """
    if len(addresses) > MOST_ADDRESSES:
        raise InputError(say("Messages can go to {most} addresses at most.", most=MOST_ADDRESSES))
    for number, address in enumerate(addresses, 1):
        if len(address) > MOST_CHARACTERS or not _is_understood(address):
            raise InputError(
                say(
                    "Address number {number} for messages is not understood. Write it as {phone} or {mail}.",
                    number=number,
                    phone="ntfys://TOPIC",
                    mail="mailtos://USER:PASSWORD@gmail.com",
                )
            )


def _is_understood(address: str) -> bool:
    from apprise import Apprise  # slow to import

    try:
        return Apprise.instantiate(address) is not None
    except Exception:  # its text could hold the address
        return False


def mail_address(account: str, password: str, server: str = "") -> str:
    """For an account that writes to itself. `server` is NAME or NAME:PORT. Large providers need none."""
    account = account.strip()
    user, _, domain = account.rpartition("@")
    if not (user and "." in domain and password):
        raise InputError(say("Give the e-mail address and its password."))
    address = f"mailtos://{quote(user, safe='')}:{quote(password, safe='')}@{quote(domain, safe='')}"
    if not server.strip():
        if not _knows_server(address, domain):
            raise InputError(
                say("Give the outgoing (SMTP) server of {domain}. Its help pages name it.", domain=domain)
            )
        return address
    named = _SERVER.fullmatch(server.strip())
    if named is None or not 0 < int(named["port"] or _STARTTLS_PORT) < 65_536:
        raise InputError(say("Write the server as {example}.", example="smtp.example.org:587"))
    port = int(named["port"] or _STARTTLS_PORT)
    mode = "starttls"
    if port == _TLS_PORT:
        mode = "ssl"
    return f"{address}:{port}?smtp={named['name']}&mode={mode}&user={quote(account, safe='')}"


def _knows_server(address: str, domain: str) -> bool:
    """Whether Apprise knows the mail server. If not, it would send the password to the domain itself."""
    from apprise import Apprise

    server: str = getattr(Apprise.instantiate(address), "smtp_host", domain)
    return server.lower() != domain.lower()


def load_addresses(path: Path) -> tuple[str, ...]:
    """What `save_addresses` stored. Empty if the file is missing or cannot be read."""
    with suppress(OSError):
        return addresses_in(path.read_text(encoding="utf-8", errors="replace"))
    return ()


def addresses_in(text: str) -> tuple[str, ...]:
    """The addresses in a text that has one on each line. Blank lines are left out."""
    return tuple(filter(None, map(str.strip, text.splitlines())))


def save_addresses(path: Path, addresses: Sequence[str]) -> None:
    """Write one on each line. A new file can be read only by this user."""
    with writing(path):
        path.parent.mkdir(parents=True, exist_ok=True)
        with open(path, "w", encoding="utf-8", opener=_open_private) as file:
            file.write("\n".join(addresses))


def _open_private(name: str, flags: int) -> int:
    return os.open(name, flags, 0o600)
