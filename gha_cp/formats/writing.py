"""An answer in the format that was asked for."""

from gha_cp.answer import Answer
from gha_cp.formats.plain import answer_text


def format_for(path: str | None, asked: str | None) -> str:
    """The format that was asked for, or else the one that the file's ending implies."""
    return asked or ("json" if path and path.endswith(".json") else "text")


def render(answer: Answer, format: str = "text") -> str:
    return answer.to_json() + "\n" if format == "json" else answer_text(answer)
