"""Sentences that can reach a report, which may be in another language."""


def say(template: str, **values: object) -> str:
    """An English sentence. `template` is a literal, so that a test can demand its translation.

    A field with a format, such as {stress:g}, is a number, and gets the reader's decimal mark. So are
    {count}, {cycles}, {low} and the others named in translation/template.py, which also names those
    that hold our own words, such as {reason}. Any other field is a user's text, and is never changed.
    """
    return template.format(**values)
