"""What the window remembers between starts."""

from pathlib import Path

from PySide6.QtCore import QSettings, QStandardPaths

from rotabend.language.current import current_language
from rotabend.notify.addresses import load_addresses, save_addresses
from rotabend.rig.file import load_rig, save_rig
from rotabend.rig.settings import Rig


class Settings:
    """The rig is kept as an ordinary rig file, which the command line can use too."""

    def __init__(self, folder: Path | None = None) -> None:
        config = QStandardPaths.writableLocation(QStandardPaths.StandardLocation.GenericConfigLocation)
        self.folder = folder or Path(config) / "rotabend"
        self._file = QSettings(str(self.folder / "window.ini"), QSettings.Format.IniFormat)

    def get(self, key: str, default: str = "") -> str:
        return str(self._file.value(key, default))

    def set(self, key: str, value: object) -> None:
        self._file.setValue(key, str(value))
        self._file.sync()

    def rig(self) -> Rig | None:
        """None until the operator has described the rig."""
        path = self.folder / "rig.toml"
        return load_rig(path) if path.exists() else None

    def addresses(self) -> tuple[str, ...]:
        """For messages. They are secret, and have a file of their own."""
        return load_addresses(self.folder / "messages.txt")

    def set_addresses(self, addresses: tuple[str, ...]) -> None:
        save_addresses(self.folder / "messages.txt", addresses)

    def set_rig(self, rig: Rig) -> None:
        save_rig(rig, self.folder / "rig.toml", current_language())
