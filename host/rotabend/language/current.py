"""The language in which this process speaks to its user. A face sets it as it starts."""

from rotabend.language.language import ENGLISH, Language
from rotabend.language.message import say

_language = ENGLISH


def speak(language: Language) -> None:
    """Set the language and the face that `worded` and `tr` use from now on, in every thread."""
    global _language
    _language = language


def current_language() -> Language:
    """What `speak` last set. Before that, it is English for the terminal."""
    return _language


def worded(text: str) -> str:
    """A message in the current language. A user's own text stays as it is."""
    return _language.text(text)


def tr(template: str, /, **values: object) -> str:
    """`say`, worded at once. Only a face may use it, and never while a module is being imported."""
    return _language.text(say(template, **values))
