import os
import subprocess
import sys

import pytest

PROGRAM = """
import os, sys
from gha_cp import Array, drawing
from gha_cp.classification import equivalent
band = [[1, 1, 0], [0, 1, 1], [1, 0, 1]]
assert equivalent(Array.from_rows(band, "Z5"), Array.from_rows(band[::-1], "Z5"))
drawing.save(drawing.draw_array(Array.from_rows(band, "Z5")), sys.argv[1])
print(os.environ["MPLBACKEND"], dict.get(sys.modules["matplotlib"].rcParams, "backend"))
"""


@pytest.mark.parametrize("backend", ["module://matplotlib_inline.backend_inline", "pdf"])
def test_a_missing_backend_does_no_harm_and_a_good_one_stays(backend, tmp_path):
    pytest.importorskip("matplotlib")
    command, environment = [sys.executable, "-c", PROGRAM, tmp_path / "a.svg"], dict(os.environ)
    said = subprocess.check_output(command, env=environment | {"MPLBACKEND": backend}, text=True)
    assert "<svg" in (tmp_path / "a.svg").read_text()
    assert said.startswith("pdf pdf" if backend == "pdf" else backend)
