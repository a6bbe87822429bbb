"""Asking two versions of `gha_cp` the same problems."""

import argparse
import json
import os
import subprocess
import sys
from pathlib import Path


def release_folder(text):
    if not Path(text, "gha_cp").is_dir():
        raise argparse.ArgumentTypeError(f"{text} holds no gha_cp")
    return Path(text).resolve()


class Version:
    """The `gha_cp` in a folder, in a process of its own."""

    def __init__(self, folder):
        self.server = subprocess.Popen(
            [sys.executable, "-P", Path(__file__).with_name("solving_server.py")],
            env=os.environ | {"PYTHONPATH": str(folder)},
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            text=True,
        )

    def answer(self, problem, engine, seed, limit):
        """Its `status`, `method`, `seconds` and `cpu` seconds, and the `limit`."""
        request = json.dumps([problem.to_dict(), engine, seed, limit])
        print(request, file=self.server.stdin, flush=True)
        return json.loads(self.server.stdout.readline())

    def __enter__(self):
        return self

    def __exit__(self, *_):
        self.close()

    def close(self):
        self.server.communicate()
