import sys

import pytest


@pytest.fixture
def command(capsys, monkeypatch, tmp_path):
    """`gha` in this process and in an empty folder: the exit status, the output, the messages."""
    from gha_cp.cli import main

    monkeypatch.chdir(tmp_path)

    def run(*arguments):
        monkeypatch.setattr(sys, "argv", ["gha", *map(str, arguments)])
        with pytest.raises(SystemExit) as leaving:
            main()
        return (leaving.value.code or 0, *capsys.readouterr())

    return run
