import itertools

import pytest
from helpers import bpmn_text
from hypothesis import settings
from priopath import converters

settings.register_profile("seeded", derandomize=True, deadline=None, database=None)
settings.load_profile("seeded")


@pytest.fixture
def bpmn_file(tmp_path):
    """Write a model in the shorthand of `bpmn_text`, and give its path."""
    numbers = itertools.count()

    def write(flows, xml="", top="", name=None):
        path = tmp_path / (name or f"model{next(numbers) or ''}.bpmn")
        path.write_text(bpmn_text(flows, xml, top), encoding="utf-8")
        return path

    return write


@pytest.fixture
def bpmn(bpmn_file):
    return lambda *args, **kwargs: converters.read(bpmn_file(*args, **kwargs))[0]
