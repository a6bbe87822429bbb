"""Coverage-guided fuzzing of the parsers: `pip install atheris`, then

    python -m tests.formats.text.fuzz -max_total_time=60

The arguments are libFuzzer's. An input's first byte picks the parser. One that fails is saved as
`crash-...` in the current folder; pass its full path to run it again.
"""

import os
import sys
import tempfile
from pathlib import Path

import atheris

with atheris.instrument_imports(include=["gha_cp"]):
    from tests.formats.text.parsers import PARSERS, attempt

TARGETS = list(PARSERS)


def one_input(data):
    if data:
        attempt(TARGETS[data[0] % len(TARGETS)], data[1:].decode(errors="replace"))


def main():
    arguments = [f"-artifact_prefix={os.getcwd()}/", "-max_len=1500", "-timeout=20", *sys.argv[1:]]
    with tempfile.TemporaryDirectory() as corpus, tempfile.TemporaryDirectory() as empty:
        for number, parser in enumerate(TARGETS):
            for index, sample in enumerate(PARSERS[parser]):
                Path(corpus, f"{number}-{index}").write_bytes(bytes([number]) + sample.encode())
        os.chdir(empty)
        replaying = any(not argument.startswith("-") for argument in arguments)
        atheris.Setup([sys.argv[0], *arguments, *[corpus] * (not replaying)], one_input)
        atheris.Fuzz()


if __name__ == "__main__":
    main()
