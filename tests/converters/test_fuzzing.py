import pytest
from fuzzing import READERS, attempt

pytestmark = pytest.mark.slow


@pytest.mark.parametrize("reader", READERS)
def test_a_mutant_is_used_or_refused_but_never_crashes(reader, tmp_path):
    samples = READERS[reader][0]()
    used = [attempt(reader, seed, tmp_path, samples) for seed in range(80)]
    assert any(used)
    assert not all(used) or reader == "guards"  # a guard that cannot be read is only opaque
