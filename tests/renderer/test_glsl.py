"""The resolver of #if and #include is right, or says that it cannot be."""

import itertools
import re

import pytest
from hypothesis import given
from hypothesis import strategies as st

from es_lighting.files import SHADERS
from es_lighting.renderer import glsl

_numbers = itertools.count()


@pytest.fixture
def resolve(tmp_path):
    def resolve(body, **switches):
        (file := tmp_path / f"{next(_numbers)}.frag").write_text(f"#version 300 es\n{body}")
        return [line.text for line in glsl.assemble(str(file), switches)[1:]]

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


def test_the_entry_shaders_read_straight_through_and_one_call_moves():
    texts = {path.name: path.read_text() for path in SHADERS.glob("per-*")}
    assert len(texts) == 4
    assert not any(re.search(r"#\s*if", text) for text in texts.values())
    lit = {name for name, text in texts.items() if "lightPoint(" in text}
    assert lit == {"per-vertex.vert", "per-fragment.frag"}
