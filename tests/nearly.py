from pytest import approx


def nearly(expected, rel):
    """As `approx`, for lists and dicts that also hold None or words."""
    if isinstance(expected, dict):
        return {key: nearly(value, rel) for key, value in expected.items()}
    if isinstance(expected, tuple):
        return tuple(nearly(value, rel) for value in expected)
    return expected if expected is None or isinstance(expected, str | bool) else approx(expected, rel=rel)
