"""Whether a folder is safe for a campaign that is being recorded."""

import os
import re
from pathlib import Path

from rotabend.language.message import Message, say

# A service copies a campaign and its -wal file at different moments, and may put an old one back.
_SYNCED = re.compile(
    r"onedrive( - .*|-.*)?|dropbox( \(.*\))?|google ?drive(-.*)?|my drive|meu drive|icloud ?drive"
    r"|mobile documents|nextcloud|owncloud",
    re.IGNORECASE,
)
_NETWORK_SYSTEMS = ("nfs", "cifs", "smb", "afp", "fuse.sshfs", "fuse.gvfs", "9p", "davfs")


def campaigns_folder() -> Path:
    """The default folder for campaigns. It is not Documents, which on Windows is often in OneDrive."""
    return Path.home() / "rotabend"


def folder_risk(path: Path) -> Message | None:
    """A warning if the place is synchronised by a cloud service, or is on the network. Otherwise None."""
    place = path.resolve()
    service = next((part for part in place.parts if _SYNCED.fullmatch(part)), "")
    one_drive = os.environ.get("ONEDRIVE")
    if not service and one_drive and place.is_relative_to(one_drive):
        service = "OneDrive"
    if service:
        return say(
            "{service} copies this folder while it is being written, which can damage a campaign. "
            "Record in {folder}.",
            service=service,
            folder=campaigns_folder(),
        )
    if _is_on_a_network(place):
        return say(
            "This folder is on the network, where a campaign cannot be recorded safely. Record in {folder}.",
            folder=campaigns_folder(),
        )
    return None


def _is_on_a_network(place: Path) -> bool:
    if place.drive.startswith("\\\\"):  # a mapped drive has been resolved to its share
        return True
    import psutil

    mounts = [each for each in psutil.disk_partitions(all=True) if place.is_relative_to(each.mountpoint)]
    mount = max(mounts, key=lambda each: len(each.mountpoint), default=None)
    if mount is None:
        return False
    return mount.fstype.startswith(_NETWORK_SYSTEMS) or "remote" in mount.opts.split(",")
