"""Finds the loops in a shader's text, which may be a user's."""

import re
from collections.abc import Iterator
from dataclasses import dataclass

from es_lighting.source import Line, Source, text_of

_COMMENT = re.compile(r"//[^\n]*|/\*.*?\*/", re.DOTALL)
_DIRECTIVE = re.compile(r"^[ \t]*#(?:\\\n|[^\n])*", re.MULTILINE)
_TOKEN = re.compile(r"\w+|\S")
_CLOSING = {"(": ")", "{": "}"}

Span = tuple[int, int]


@dataclass(frozen=True)
class Loop:
    whole: Span
    body: Span
    inner: frozenset[int]  # the loops that run inside it, through calls too, by their number


class GlslText:
    """A shader without its comments."""

    def __init__(self, source: Source) -> None:
        self._file = source[0].file
        self.text = _COMMENT.sub(lambda found: " " + "\n" * found[0].count("\n"), text_of(source))
        statements = _DIRECTIVE.sub(lambda found: " " * len(found[0]), self.text)
        self._tokens = list(_TOKEN.finditer(statements))
        self._words = [token[0] for token in self._tokens]

    def loops(self) -> list[Loop]:
        """In the order of the text. None if `#if`s or macros hide how the brackets pair up."""
        try:
            found, functions = list(self._loops()), list(self._functions())
        except IndexError:
            return []
        loops = []
        for whole, body in found:
            reached, callable_ = [body], list(functions)
            for start, end in reached:
                called = set(self._words[start:end])
                reached += [span for name, span in callable_ if name in called]
                callable_ = [each for each in callable_ if each[0] not in called]
            inner = frozenset(
                number
                for number, ((at, _), _) in enumerate(found)
                if at != whole[0] and any(start <= at < end for start, end in reached)
            )
            loops.append(Loop(self._in_text(whole), self._in_text(body), inner))
        return loops

    def with_loop_duplicated(self, loop: Loop) -> Source:
        start, end = loop.whole
        return self.with_inserted([(start, "{ "), (end, f"\n{self.text[start:end]} }}")])

    def with_inserted(self, insertions: list[tuple[int, str]]) -> Source:
        text = self.text
        for at, inserted in sorted(insertions, key=lambda each: -each[0]):
            text = text[:at] + inserted + text[at:]
        return source_of(text, self._file)

    def _in_text(self, tokens: Span) -> Span:
        return self._tokens[tokens[0]].start(), self._tokens[tokens[1] - 1].end()

    def _loops(self) -> Iterator[tuple[Span, Span]]:
        ends_of_do = set()
        for at, word in enumerate(self._words):
            if word == "do":
                ends_of_do.add(end := self._past_statement(at + 1))
                yield (at, self._past_statement(at)), (at + 1, end)
            elif word in ("for", "while") and at not in ends_of_do:
                end = self._past_statement(at)
                yield (at, end), (self._past_brackets(at + 1), end)

    def _functions(self) -> Iterator[tuple[str, Span]]:
        at, name = 0, ""
        while at < len(self._words):
            word = self._words[at]
            end = self._past_brackets(at) if word in _CLOSING else at + 1
            if word == "(":
                name = self._words[at - 1]
            elif word == "{" and self._words[at - 1] == ")":
                yield name, (at, end)
            at = end

    def _past_statement(self, at: int) -> int:
        word = self._words[at]
        if word == "{":
            return self._past_brackets(at)
        if word in ("for", "while", "switch", "if"):
            end = self._past_statement(self._past_brackets(at + 1))
            has_else = word == "if" and self._words[end] == "else"
            return self._past_statement(end + 1) if has_else else end
        if word == "do":
            return self._past_statement(self._past_statement(at + 1))
        while self._words[at] != ";":
            at += 1
        return at + 1

    def _past_brackets(self, at: int) -> int:
        opening, depth = self._words[at], 1
        while depth:
            at += 1
            depth += (self._words[at] == opening) - (self._words[at] == _CLOSING.get(opening))
        return at + 1


def source_of(text: str, file: str) -> Source:
    return tuple(Line(line, file, number) for number, line in enumerate(text.splitlines(), 1))
