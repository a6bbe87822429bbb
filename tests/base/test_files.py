import os

import pytest

from gha_cp import InputError
from gha_cp.base.files import read_text, write_file


@pytest.mark.parametrize("fault", [OSError(28, "No space left on device"), KeyboardInterrupt()])
def test_a_failed_write_leaves_the_old_file_and_nothing_else(tmp_path, monkeypatch, fault):
    def fail(_):
        raise fault

    (tmp_path / "array").write_text("old")
    monkeypatch.setattr(os, "fsync", fail)
    with pytest.raises((InputError, KeyboardInterrupt)):
        write_file(tmp_path / "array", "new")
    assert [path.read_text() for path in tmp_path.iterdir()] == ["old"]


def test_a_replaced_file_keeps_its_links_and_permissions(tmp_path):
    target, link = tmp_path / "target", tmp_path / "link"
    target.write_text("old")
    target.chmod(0o640)
    link.symlink_to(target)
    write_file(link, "new")
    assert link.is_symlink()
    assert (target.read_text(), target.stat().st_mode & 0o777) == ("new", 0o640)


def test_a_path_that_cannot_be_used_is_bad_input(tmp_path):
    with pytest.raises(InputError, match="cannot write"):
        write_file(tmp_path / "missing" / "array", "new")
    for path in (tmp_path, tmp_path / "missing", "a\0b"):
        with pytest.raises(InputError, match="cannot read"):
            read_text(path)
