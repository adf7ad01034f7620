"""A compiler's and a linker's logs, as messages that name the user's own file and line."""

import re
from dataclasses import replace
from itertools import islice

from es_lighting.gles.desktop_glsl import ES31
from es_lighting.source import Line, Source, text_of

# Mesa writes "0:12(5): error: ...", NVIDIA "0(12) : error C1008: ...", and ANGLE and most others
# "ERROR: 0:12: ...".
_LOG_LINE = re.compile(
    r"(?:ERROR: )?\d+(?::(\d+)(?:\(\d+\))?|\((\d+)\) ?): "
    r"(?:(?:preprocessor |fatal )?error(?: C\d+)?: )?(.*)"
)
_INT_AS_FLOAT = "ES turns no int into a float by itself: write 32.0 for 32, and float(i) for i."
# What desktop GLSL allows and ES does not: the log's words, the line's, and the cure.
_CURES = (
    ("", r"\buniform\b[^;{(]*=", "In ES a uniform has no first value: give it in `uniforms`."),
    ("", r"\b(double|dvec\d)\b", "ES has no doubles: use float."),
    ("texture2D|gl_FragColor", "", "After #version 100, use texture(), and declare an out vec4."),
    ("precision", "", "Put precision highp float; under the #version line."),
)
# Likewise, but `desktop_glsl` takes these as typed where it can.
_ES30_CURES = (
    ("", r"^\s*(in|out)\s+\w+\s*(\{|$)", "ES 3.0 has no in or out blocks: declare each by itself."),
    ("", r"\blayout\b.*\bbinding\b", "ES 3.0 has no binding = N: remove it."),
    ("location", r"\blayout\b", "In ES 3.0 only vertex inputs and the colour have a location."),
    (r"\bu?int\b|ivec|implicit", "", _INT_AS_FLOAT),
    ("overloaded|operand", r"(?<![\w.\[])\d+(?![\w.\]])", _INT_AS_FLOAT),
)
_UNDECLARED = re.compile(r"""[`'](\w+)'(?: :)? undeclared|undefined variable "(\w+)\"""")
_COMMENT = re.compile(r"//.*|(?s:/\*.*?\*/)")


def without_line_directives(source: Source) -> Source:
    """Strip #line directives, so that the log's line numbers index the source."""
    return tuple(
        replace(line, text=re.sub(r"^\s*#\s*line\b[^/]*", "", line.text)) for line in source
    )


def compile_message(log: str, source: Source) -> str:
    """The first error alone: the rest usually follow from it."""
    if (error := _first_error(log)) is None:
        return f"{source[0].file}: does not compile: {' '.join(log.split())}"
    number, cause = error
    line = source[at := min(max(number, 1), len(source)) - 1]
    if before := _unfinished_before(at, source, cause):
        rows = f"{line.file}:{line.number}: syntax error", before.text.strip(), line.text.strip()
        place = f"line {before.number}" + (f" of {before.file}" if before.file != line.file else "")
        return "\n    ".join([*rows, f"Is a ; missing at the end of {place}?"])
    code = line.text.partition("//")[0]
    cures = (
        cure
        for log_pattern, code_pattern, cure in _CURES + _ES30_CURES * (source[0].text != ES31)
        if _matches(log_pattern, cause, code_pattern, code)
    )
    return "\n    ".join(
        [f"{line.file}:{line.number}: {cause}", line.text.strip(), *islice(cures, 1)]
    )


def undeclared_name(log: str) -> str | None:
    found = (error := _first_error(log)) and _UNDECLARED.search(error[1])
    return found[1] or found[2] if found else None


def _first_error(log: str) -> tuple[int, str] | None:
    """Its line's number, and its cause."""
    for entry in log.splitlines():
        if (found := _LOG_LINE.match(entry)) and not found[3].startswith("warning"):
            return int(found[1] or found[2]), found[3].strip().removesuffix("; candidates are:")
    return None


def _unfinished_before(at: int, source: Source, cause: str) -> Line | None:
    """A compiler misses a semicolon only when it reads the next line of code."""
    if "syntax error" not in cause.lower():
        return None
    codes = _COMMENT.sub(lambda found: "\n" * found[0].count("\n"), text_of(source[:at]))
    for line, code in reversed(list(zip(source, codes.split("\n")[:at], strict=False))):
        if (code := code.strip()) and not code.startswith("#"):
            if code.endswith("}"):  # a function needs none, but a struct does
                return line if "';'" in cause and "struct" in codes else None
            goes_on = re.match(r"(\}\s*)?(if|else|for|while)\b[^;]*$|.*\bmain\b[^{]*$", code)
            return line if re.search(r"([\w.)\]]|\+\+|--)$", code) and not goes_on else None
    return None


def _matches(log_pattern: str, cause: str, code_pattern: str, code: str) -> bool:
    return bool(re.search(log_pattern, cause, re.IGNORECASE) and re.search(code_pattern, code))


def link_message(log: str, sources: tuple[Source, Source]) -> str:
    cause = " ".join(log.replace("error: ", "").split()).rstrip(".")
    message = f"{sources[0][0].file} and {sources[1][0].file} do not link: {cause}."
    quoted = re.findall(r"[`'\"](\w+)['\"]", cause) + re.findall(r"\b[a-z]+[A-Z]\w*", cause)
    for name in quoted:
        if places := [at for source in sources if (at := first_mention(name, (source,)))]:
            return "\n    ".join([message, *places])
    return message


def first_mention(name: str, sources: tuple[Source, ...]) -> str | None:
    word = re.compile(rf"\b{name.partition('.')[0].partition('[')[0]}\b")
    for line in (line for source in sources for line in source):
        if word.search(line.text):
            return f"{line.file}:{line.number}: {line.text.strip()}"
    return None
