import pytest

from tests.support.core import Core


@pytest.fixture
def make_core(tmp_path):
    cores = []

    def make(*arguments, **options):
        cores.append(Core(tmp_path, *arguments, **options))
        return cores[-1]

    yield make
    for core in cores:
        core.close()


@pytest.fixture
def core(make_core):
    return make_core()
