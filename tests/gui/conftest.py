import gc
import os

import pytest

os.environ.setdefault("QT_QPA_PLATFORM", "offscreen")


@pytest.fixture(autouse=True)
def _light_theme(qapp):
    from rotabend.gui.theme import theme

    if not qapp.styleSheet():
        theme.apply("light")


@pytest.fixture(autouse=True, scope="module")
def _no_garbage_collection_on_other_threads():
    """As in the real window."""
    gc.disable()
    yield
    gc.collect()
    gc.enable()
