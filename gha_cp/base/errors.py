"""The exceptions that the package raises on purpose."""

from collections.abc import Iterable


class GhaError(Exception):
    """The root of all the exceptions that this package defines.

    >>> from gha_cp import Problem
    >>> try:
    ...     Problem.parse("H(3;3)", group="Z0")
    ... except GhaError as error:
    ...     print(type(error).__name__)
    InputError
    """


class InputError(GhaError, ValueError):
    """The input is malformed or past a stated limit. The message names the cause.

    >>> from gha_cp import Problem
    >>> try:
    ...     Problem.parse("NH(10000002;3)")
    ... except InputError as error:
    ...     print(error)
    the number of cells is 30,000,006, past the limit of 20,000,000
    """


class HypothesisError(InputError):
    """A construction was called outside the hypothesis of its theorem.

    >>> from gha_cp.constructions import zero_sum_simple
    >>> try:
    ...     zero_sum_simple("3^3", "3^3")
    ... except HypothesisError:
    ...     print("the theorem does not cover H(3;3)")
    the theorem does not cover H(3;3)
    """


class InternalError(GhaError):
    """A fault of this package, such as an engine's array that the verifier refused.

    It is no `InputError`, so code that passes over bad input does not hide it.

    >>> issubclass(InternalError, InputError)
    False
    """


class InputWarning(UserWarning):
    """The input was read, but its author may have meant something else."""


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
    text = word if isinstance(word, str) else quoted(word)
    close = get_close_matches(text[:60].lower(), choices, n=1)
    return f"did you mean {close[0]!r}?" if close else f"choose from {', '.join(choices)}"
