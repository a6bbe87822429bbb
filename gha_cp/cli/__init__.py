"""The `gha` command: parse, call, print. Commands import what they need when they run."""

from gha_cp.cli.entry import main

__all__ = ["main"]
