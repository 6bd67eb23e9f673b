import pytest

from tests.support.lcdd_conf import Conf


@pytest.fixture
def conf(tmp_path):
    return Conf(tmp_path)
