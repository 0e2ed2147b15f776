"""The window's language, for our own words and for those of Qt's dialogs and menus."""

from functools import cache

from PySide6.QtCore import QCoreApplication, QLibraryInfo, QLocale, QTranslator

from rotabend.language.current import speak
from rotabend.language.language import Face, Language


@cache
def _translator() -> QTranslator:
    return QTranslator()


def use_language(code: str) -> None:
    """Use the language with this code, such as "pt", from now on. Existing widgets keep their words."""
    speak(Language(code, Face.WINDOW))
    locale = QLocale(code)
    QLocale.setDefault(locale)
    QCoreApplication.removeTranslator(_translator())
    folder = QLibraryInfo.path(QLibraryInfo.LibraryPath.TranslationsPath)
    if _translator().load(locale, "qtbase", "_", folder):
        QCoreApplication.installTranslator(_translator())
