from hypothesis import given
from hypothesis import strategies as st

from es_lighting.analysis.cost.loops import GlslText, source_of

SHAPES = ("for (;;) %s", "while (f(x)) %s", "do %s while (x);", "if (x) y(); else %s", "{ a; %s }")


def code_of(text):
    return GlslText(source_of(text, "a.frag"))


@given(st.lists(st.sampled_from(SHAPES), max_size=6))
def test_loops_are_found_whole_however_they_nest(shapes):
    statement, expected = "x++;", []
    for shape in shapes:
        body, statement = statement, shape % statement
        if shape.startswith(("for", "while", "do")):
            expected.insert(0, (statement, body, len(expected)))
    code = code_of(f"#define L for (\nvoid main() {{ /* do {{ */ {statement} z; }} // while")
    assert expected == [
        (code.text[slice(*loop.whole)], code.text[slice(*loop.body)], len(loop.inner))
        for loop in code.loops()
    ]


def test_a_loop_in_a_called_function_is_inside():
    code = code_of("void f() { for (;;) a; } void g() { f(); } void main() { while (b) g(); }")
    assert [loop.inner for loop in code.loops()] == [set(), {0}]


def test_brackets_that_do_not_pair_give_no_loops():
    assert (
        code_of("void main() {\n#if A\nfor (;;) {\n#else\nwhile (a) {\n#endif\n} }").loops() == []
    )
