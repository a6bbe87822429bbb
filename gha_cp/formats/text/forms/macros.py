"""A LaTeX file's own macros, expanded as plain substitutions under a limit.

A macro that needs more of TeX, such as a condition, stays as it is. A cell that holds one is then
refused by name.
"""

import re
from dataclasses import dataclass
from typing import NamedTuple

from gha_cp.base import limits
from gha_cp.base.errors import InputError
from gha_cp.formats.text.tables import refusal_at

_ENVIRONMENTS = ("newenvironment", "renewenvironment")
_DEFINITION = re.compile(
    r"\\(?:(?:new|renew|provide)command|DeclareRobustCommand|(?:New|Renew|Declare)DocumentCommand"
    rf"|{'|'.join(_ENVIRONMENTS)}|[gex]?def|let)(?![A-Za-z])"
)
_TOKEN = re.compile(r"\\(?:begin|end)\s*\{[^{}]{1,40}\}|\\[A-Za-z@]+|\\.|[{}]")
_ONE_TOKEN = re.compile(r"\\[A-Za-z@]+|\\?.", re.DOTALL)
_NAME = r"\\(?:[A-Za-z@]+|.)"
_COUNT_AND_DEFAULT = r"\s*+(?:\[(?P<count>[0-9])\]\s*+(?:\[(?P<default>[^\]]{0,200})\])?)?"
_COMMAND_HEAD = re.compile(rf"\*?\s*+\{{?\s*+(?P<name>{_NAME})\s*+\}}?{_COUNT_AND_DEFAULT}")
_DOCUMENT_HEAD = re.compile(rf"\s*+\{{?(?P<name>{_NAME})\}}?\s*+\{{(?P<mandatory>[m ]{{0,20}})\}}")
_ENVIRONMENT_HEAD = re.compile(rf"\*?\s*+\{{(?P<name>[^{{}}]{{1,40}})\}}{_COUNT_AND_DEFAULT}")
_DEF_HEAD = re.compile(rf"\s*+(?P<name>{_NAME})\s*+(?P<parameters>[^{{}}]{{0,60}})(?=\{{)")
_LET_HEAD = re.compile(rf"\s*+(?P<name>{_NAME})\s*+=?\s*+(?P<meaning>{_NAME}|[^{{}}])")
_HEADS = {
    "let": _LET_HEAD,
    "def": _DEF_HEAD,
    "environment": _ENVIRONMENT_HEAD,
    "DocumentCommand": _DOCUMENT_HEAD,
    "": _COMMAND_HEAD,
}
_OPTIONAL = re.compile(r"[ \t]*+\[([^\]]{0,200})\]")
_SPACE = re.compile(r"\s*+")
_BRACE = re.compile(r"\\.|[{}]")
_PARAMETER = re.compile(r"#([1-9#])")
_PROGRAMMING = re.compile(r"\\(?:if(?!f\b)|csname|expandafter|futurelet|loop|[a-z]*@)")
# The price of a call, in characters, so that a flood of empty macros meets the limit too.
_CALL = 8


class _Macro(NamedTuple):
    """A `final` body is what \\let copied from a command that this file does not define."""

    body: str
    arguments: int = 0
    default: str | None = None
    final: bool = False


@dataclass
class _Input:
    text: str
    place: int = 0


def expanded(text: str, name: str) -> str:
    r"""The text without its definitions and with its macros replaced, on the same lines.

    >>> expanded(r"\newcommand{\m}[1]{-#1}\def\x{\m{3}}\x & \m 4", "the text").split()
    ['-3', '&', '-4']
    """
    return _Expansion(text, name).run() if _DEFINITION.search(text) else text


def after_group(text: str, start: int, end: int) -> int | None:
    """The place after the braces that open at `start`, or None if they do not close by `end`."""
    depth = 0
    for brace in _BRACE.finditer(text, start, end):
        depth += (brace[0] == "{") - (brace[0] == "}")
        if not depth:
            return brace.end()
    return None


class _Expansion:
    def __init__(self, text: str, name: str) -> None:
        self.name = name
        self.inputs = [_Input(text)]
        self.output: list[str] = []
        self.macros: dict[str, _Macro | None] = {}
        # For each open group, the meanings to restore at its end.
        self.groups: list[dict[str, _Macro | None]] = [{}]
        self.spent = 0
        self.lines_due = 0

    def run(self) -> str:
        while self.inputs:
            top = self.inputs[-1]
            token = _TOKEN.search(top.text, top.place)
            self.output.append(top.text[top.place : token.start() if token else None])
            if not token:
                self.inputs.pop()
                continue
            top.place = token.end()
            word = "".join(token[0].split()) if token[0][-1] == "}" else token[0]
            if macro := self.macros.get(word):
                self._call(word, macro)
            elif not (_DEFINITION.fullmatch(word) and self._define(word[1:], top)):
                self._enter_or_leave_group(word)
                self.output.append(token[0])
        return "".join(self.output)

    def _enter_or_leave_group(self, word: str) -> None:
        if word in ("{", "\\[", "\\begingroup") or word.startswith("\\begin{"):
            self.groups.append({})
        elif self.groups[1:] and (word in ("}", "\\]", "\\endgroup") or word.startswith("\\end{")):
            self.macros |= self.groups.pop()

    def _call(self, word: str, macro: _Macro) -> None:
        arguments = []
        if macro.default is not None:
            top = self._next_input()
            given = _OPTIONAL.match(top.text, top.place)
            arguments.append(given[1] if given else macro.default)
            top.place = given.end() if given else top.place
        while len(arguments) < macro.arguments:
            arguments.append(self._argument(word))
        self._spend(
            _CALL + len(macro.body) + macro.body.count("#") * sum(map(len, arguments)), word
        )
        unused = dict(enumerate(arguments, 1))

        def value(parameter: re.Match[str]) -> str:
            if parameter[1] == "#" or int(parameter[1]) > len(arguments):
                return parameter[0][1:] if parameter[1] == "#" else parameter[0]
            # Only the first use keeps an argument's line breaks.
            number = int(parameter[1])
            return unused.pop(number, None) or arguments[number - 1].replace("\n", " ")

        # A space keeps the end of a command's name apart from the letters after it.
        body = _PARAMETER.sub(value, re.sub(r"(\\[A-Za-z]+)(?=#|$)", r"\1 ", macro.body))
        body += "\n" * (self.lines_due + sum(text.count("\n") for text in unused.values()))
        self.lines_due = 0
        if macro.final:
            self.output.append(body)
        elif len(self.inputs) > limits.NESTING:
            raise self._refusal(f"{word} is nested past the limit of {limits.NESTING} macros")
        else:
            self.inputs.append(_Input(body))

    def _spend(self, characters: int, word: str) -> None:
        self.spent += characters
        if self.spent > limits.MACRO_CHARACTERS:
            limit = f"{limits.MACRO_CHARACTERS:,} characters"
            raise self._refusal(f"with {word}, the macros expand past the limit of {limit}")

    def _next_input(self) -> _Input:
        """An argument may follow the macro that called this one."""
        while self.inputs[1:]:
            top = self.inputs[-1]
            space = _SPACE.match(top.text, top.place)
            if not space or space.end() < len(top.text):
                break
            self.lines_due += space[0].count("\n")
            self.inputs.pop()
        return self.inputs[-1]

    def _argument(self, word: str) -> str:
        top = self._next_input()
        if space := _SPACE.match(top.text, top.place):
            top.place = space.end()
            self.lines_due += space[0].count("\n")
        token = _ONE_TOKEN.match(top.text, top.place)
        if not token or token[0] == "}":
            return ""
        if token[0] != "{":
            top.place = token.end()
            return token[0] + " " * (len(token[0]) > 1)
        if (end := after_group(top.text, top.place, len(top.text))) is None:
            raise self._refusal(f"a brace after {word} is never closed")
        top.place = end
        return top.text[token.end() : end - 1]

    def _define(self, kind: str, top: _Input) -> bool:
        """Whether a definition follows. It is left out, unless it holds rows of its own."""
        pattern = next(head for ending, head in _HEADS.items() if kind.endswith(ending))
        if not (head := pattern.match(top.text, top.place)):
            return False
        start, top.place, name = top.place, head.end(), head["name"]
        if kind == "let":
            self._bind(name, self.macros.get(head["meaning"], _Macro(head["meaning"], final=True)))
        elif kind in _ENVIRONMENTS:
            self._bind(f"\\begin{{{name}}}", _macro(self._argument(name), head))
            self._bind(f"\\end{{{name}}}", _macro(self._argument(name), None))
        elif "&" in (body := self._argument(name)) and "\\begin" in body and "#" not in body:
            self._bind(name, None)
            self.output.append("\n" * (head[0].count("\n") + self.lines_due))
            self.lines_due = 0
            self._spend(_CALL + len(body), name)
            self.inputs.append(_Input(body))
            return True
        elif kind != "providecommand" or name not in self.macros:
            # \edef fixes the macros in its body at once, which a substitution cannot follow.
            frozen = kind in ("edef", "xdef") and any(map(self.macros.get, _TOKEN.findall(body)))
            self._bind(name, None if frozen else _macro(body, head), kind in ("gdef", "xdef"))
        self.output.append("\n" * top.text.count("\n", start, top.place))
        self.lines_due = 0
        return True

    def _bind(self, name: str, macro: _Macro | None, everywhere: bool = False) -> None:
        if name in self.macros and not everywhere:
            self.groups[-1].setdefault(name, self.macros[name])
        self.macros[name] = macro

    def _refusal(self, cause: str) -> InputError:
        return refusal_at(self.inputs[0].text, self.inputs[0].place, self.name, cause)


def _macro(body: str, head: re.Match[str] | None) -> _Macro | None:
    parts = head.groupdict() if head else {}
    parameters = (parts.get("parameters") or "").strip()
    count = int(
        parts.get("count") or parameters.count("#") or parts.get("mandatory", "").count("m")
    )
    if _PROGRAMMING.search(body) or _PARAMETER.sub("", parameters):
        return None
    default = parts.get("default")
    return _Macro(body.replace("\n", " "), count, default and default.replace("\n", " "))
