"""Telling a theorem file from an array's."""

import gzip
import os
import re
import zlib

from gha_cp.base.files import PathLike, announce_input
from gha_cp.theorems.checker import MOST_BYTES

_MARK = re.compile(rb'"format"\s*:\s*"gha-theorem/')


def is_theorem_file(path: PathLike) -> bool:
    """Gzip that is damaged or too large counts as one, so that its reader names the fault."""
    if not os.path.isfile(path):
        return False
    announce_input(path)
    try:
        with open(path, "rb") as stream:
            head = stream.read(64)
            stream.seek(0)
            if not head.startswith(b"\x1f\x8b"):
                size = min(os.fstat(stream.fileno()).st_size, MOST_BYTES)
                return b"{" in head and bool(_MARK.search(stream.read(size)))
            try:
                data = gzip.GzipFile(fileobj=stream).read(MOST_BYTES + 1)
            except (OSError, EOFError, zlib.error):
                return os.fspath(path).lower().endswith(".json.gz")
    except OSError:
        return False
    return len(data) > MOST_BYTES or bool(_MARK.search(data))
