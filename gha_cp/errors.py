"""The exceptions that the package raises on purpose."""

from collections.abc import Iterable


class GhaError(Exception):
    """The root of every exception below."""


class InputError(GhaError, ValueError):
    """The input is malformed or past a stated limit. The message names the cause."""


class HypothesisError(InputError):
    """A construction was called outside the hypothesis of its theorem."""


class InternalError(GhaError):
    """A fault of this package, such as an engine's array that the verifier refused."""


def quoted(value: object) -> str:
    """A user's value for a message: quoted, on one line, and short."""
    try:
        text = repr(value)
    except (ValueError, RecursionError):
        return "a value too large to print"
    return text if len(text) <= 60 else text[:57] + "..."


def suggestion(word: object, known: Iterable[str]) -> str:
    """The end of a message about a misspelt word."""
    from difflib import get_close_matches

    choices = list(known)
    close = get_close_matches(str(word)[:60].lower(), choices, n=1)
    return f"did you mean {close[0]!r}?" if close else f"choose from {', '.join(choices)}"
