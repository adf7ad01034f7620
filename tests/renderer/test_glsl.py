"""The resolver of #if and #include is right, or says that it cannot be."""

import itertools
import re

import pytest
from hypothesis import given
from hypothesis import strategies as st

from es_lighting.files import SHADERS
from es_lighting.renderer import glsl
from es_lighting.renderer.dead_code import without_dead_code
from es_lighting.source import Line, text_of

_numbers = itertools.count()


@pytest.fixture
def resolve(tmp_path):
    def resolve(body, **switches):
        (file := tmp_path / f"{next(_numbers)}.frag").write_text(f"#version 300 es\n{body}")
        return [line.text for line in glsl.preprocess(str(file), switches)][1:]

    return resolve


TESTS = st.sampled_from(["A", "!A", "B", "!B", "N", "!N", "N > 1"])


@given(
    st.lists(st.lists(TESTS, min_size=1, max_size=3), min_size=1, max_size=3),
    st.fixed_dictionaries({"A": st.booleans(), "B": st.booleans(), "N": st.integers(0, 3)}),
)
def test_a_condition_means_what_it_does_in_python(resolve, options, switches):
    condition = " || ".join(map(" && ".join, options))
    python = condition.replace("||", "or").replace("&&", "and").replace("!", "not ")
    expected = "yes" if eval(python, dict(switches)) else "no"
    assert resolve(f"#if {condition}\nyes\n#else\nno\n#endif", **switches) == [expected]


@pytest.mark.parametrize(
    "body",
    [
        "#if MISTYPED\n#endif",
        "#if A || MISTYPED\n#endif",
        "#if A\n#elif MISTYPED\n#endif",
        "#if !A\n#if MISTYPED\n#endif\n#endif",
        "#if (A)\n#endif",
        "#if A == 1\n#endif",
        "#ifdef A\n#endif",
        "#if A\n#else A\n#endif",
        "#if A\n#else\n#else\n#endif",
        "#if A",
        "#endif",
    ],
)
def test_an_unknown_switch_or_form_is_an_error_with_its_line(resolve, body):
    with pytest.raises(glsl.ShaderFileError, match=r"\.frag:\d: "):
        resolve(body, A=True)


def test_formulas_are_pure_functions():
    for path in (SHADERS / "formulas").iterdir():
        code = re.sub(r"//.*", "", path.read_text())
        assert not re.search(r"#\s*if|\b(uniform|in|out|inout|VARYING)\b", code), path


@given(st.sets(st.tuples(st.integers(0, 5), st.integers(0, 5))))
def test_just_the_declarations_that_main_reaches_are_kept(calls):
    """Function 5 is main, and each has a uniform of its own."""
    names, reached, text = [*"abcde", "main"], {5}, ""
    for caller in range(5, -1, -1):
        reached |= {to for by, to in calls if by == caller > to and caller in reached}
    for at, name in enumerate(names):
        body = "".join(f"    {names[to]}();\n" for by, to in calls if by == at > to)
        text += f"uniform float u{at}; // not {names[0]}\n\n// {name}\nvoid {name}() {{\n"
        text += f"    if (u{at} > 0.0) {{ gl_Position.a = 1.0; }}\n{body}}}\n"
    kept = text_of(without_dead_code(Line(line, "", 1) for line in text.splitlines()))
    assert re.findall(r"uniform float u(\d)", kept) == list(map(str, sorted(reached)))
    assert re.findall(r"// (\w+)\nvoid \1", kept) == [names[at] for at in sorted(reached)]


def test_the_entry_shaders_read_straight_through_and_one_call_moves():
    texts = {path.name: path.read_text() for path in SHADERS.glob("per-*")}
    assert len(texts) == 4
    assert not any(re.search(r"#\s*if", text) for text in texts.values())
    lit = {name for name, text in texts.items() if "shade(" in text}
    assert lit == {"per-vertex.vert", "per-fragment.frag"}
