"""A length of time in words."""

from rotabend.language.language import Language
from rotabend.language.message import Message, figures, say


def duration_text(seconds: float) -> Message:
    """In seconds below 90 s, then in minutes, then in hours and minutes, and from 100 hours in days."""
    minutes = round(seconds / 60)
    if seconds < 90:
        return figures("{seconds:.0f} s", seconds=seconds)
    if minutes < 60:
        return figures("{minutes} min", minutes=minutes)
    if minutes < 100 * 60:
        return figures("{hours} h {minutes:02} min", hours=minutes // 60, minutes=minutes % 60)
    return say("{days:.1f} days", days=seconds / 86_400)


def time_text(time_s: float) -> Message:
    """The local day and time, to the second."""
    return Message(_time, time_s)


def _time(language: Language, time_s: float) -> str:
    return language.date(time_s, seconds=True)
