"""The samples in printed/. Each begins `==== title => the arrays that it holds`."""

import re
from pathlib import Path

_WIDE = [
    [25, 4, 5, -32, -11, 26, 12, -13, -24, -30, 31, 7],
    [-8, -3, 14, 10, -18, -28, 23, -21, 33, -6, -16, 20],
    [-17, -1, -19, 22, 29, 2, -35, 34, -9, 36, -15, -27],
]
ARRAYS = {
    "A": [[0, 9, -2, -7], [6, 0, -10, 4], [5, -8, 0, 3], [-11, -1, 12, 0]],
    "B": [[7, -3, 0, -4], [-2, 0, -10, 12], [-5, -6, 11, 0], [0, 9, -1, -8]],
    "H": [[-8, 1, 7], [2, -5, 3], [6, 4, 9]],
    "N": [[0, 1, 0], [1, -1, 1], [0, 1, 0]],
    "P": [[0, 1, 0], [0, 0, 1], [1, 0, 0]],
    "T": [[1, 2, 3, -6], [8, -12, -7, 11], [-9, 10, 4, -5]],
    "W": _WIDE,
    "V": [[x + step * (x // abs(x)) for step in (0, 40, 80) for x in row] for row in _WIDE],
}
ARRAYS["R"] = [[x % 19 for x in row] for row in ARRAYS["H"]]
ARRAYS["Z"] = [[x % 25 for x in row] for row in ARRAYS["A"]]
_SAMPLE = re.compile(r"^==== ([^\n]*) => ([^\n]*)\n(.*?)(?=^==== |\Z)", re.MULTILINE | re.DOTALL)
SAMPLES = {
    f"{path.stem}: {title}": (text, expected)
    for path in sorted(Path(__file__).parent.glob("printed/*.txt"))
    for title, expected, text in _SAMPLE.findall(path.read_text(encoding="utf-8"))
}
