import pytest

from file_stories import Story

pytestmark = pytest.mark.slow


@pytest.mark.parametrize("seed", range(4))
def test_every_finished_specimen_is_in_a_file_that_the_program_offers(tmp_path, seed):
    Story(tmp_path, seed).tell()
