import pytest

from tests.running import gha


@pytest.fixture
def command(monkeypatch, tmp_path):
    """`gha` in this process and in an empty folder."""
    monkeypatch.chdir(tmp_path)
    return gha
