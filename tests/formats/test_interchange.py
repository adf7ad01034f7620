"""What FBX, Collada and 3MF have in common: how they are saved, and how they are damaged."""

import random
import re
from contextlib import suppress

import pytest

import es_lighting as es
from es_lighting.formats.models import xml_tree
from es_lighting.scene import limits
from tests.formats.collada import samples as dae
from tests.formats.fbx import samples as fbx
from tests.formats.models.test_downloads import RED, color_of
from tests.formats.samples import is_square, triangles_of
from tests.formats.three_mf import samples as three_mf
from tools.benchmark_formats import WRITERS, binary_fbx, landscape

NAMED = dae.collada(
    dae.geometry() + dae.material("", "grün"), f"<node>{dae.instance(M='grün')}</node>"
)
RICH = {
    "a.dae": dae.collada(
        dae.geometry(
            dae.FACE + f"<polygons>{dae.VERTEX}<ph><p>0 1 2</p><h>1 2 3</h></ph></polygons>"
        )
        + dae.material(
            "<diffuse><color>1 0 0 1</color></diffuse><shininess><float>9</float></shininess>"
        )
        + dae.morph()
        + dae.skin("morph")
        + dae.animation(
            "b/r.ANGLE", [0, 1], [0, 90], "BEZIER", IN_TANGENT=[0, 9], OUT_TANGENT=[9, 0]
        )
        + dae.LIGHT_AND_CAMERA,
        dae.BONE + dae.SKINNED + dae.LIT + f"<node>{dae.instance(M='m')}</node>",
        '<unit meter="2"/>',
    ),
    "a.fbx": fbx.combined(
        fbx.skin(),
        fbx.shapes(25, 8),
        fbx.animated(8, "Lcl Rotation", "Z", [0, 90]),
        fbx.LIGHT_AND_CAMERA,
    ),
    "textured.fbx": fbx.textured(RED, Scaling=(2, 2, 1)),
    "a.3mf": three_mf.layered("6 5 3", "mix multiply", ["0 1 0", "0 1 1", "1 0 2", "0 0 3"]),
}
ODD_NUMBERS = (
    "-1",
    "0",
    "3",
    "99",
    "4294967296",
    "1e308",
    "-1e39",
    "1e-320",
    "nan",
    "inf",
    "0.5",
    "",
)


def saved(name, text):
    return three_mf.package(text, **{"T a.png": RED}) if name.endswith(".3mf") else text


def mutated(text, rng):
    """With numbers changed, or a tag, attribute or line dropped, repeated or swapped."""
    for _ in range(rng.randint(1, 3)):
        pattern = rng.choice(
            [r"-?\b\d[\d.]*"] * 3
            + [r"<[^<>]*/>|P: .*|C: .*", r' \w+="[^"]*"|".*?"', r"<(\w+)[^<>]*>[^<]*</\1>|a: .*"]
        )
        if not (found := list(re.finditer(pattern, text))):
            continue
        one, other = rng.choice(found), rng.choice(found)
        choices = ODD_NUMBERS if pattern.startswith("-") else ("", one[0] * 2, other[0])
        text = text[: one.start()] + rng.choice(choices) + text[one.end() :]
    return text


@pytest.mark.parametrize(
    ("encoding", "ending"),
    [("utf-8-sig", "\r\n"), ("utf-16", "\n"), ("utf-16-be", "\r\n"), ("windows-1252", "\r")],
)
def test_text_reads_the_same_however_it_is_saved(load, encoding, ending):
    def encoded(text):
        return f"\n{text}".replace("\n", ending).encode(encoding)

    models = load("a.DAE", encoded(NAMED)), load("a.fbx", encoded(fbx.textured(RED, name="grün")))
    assert all(is_square(each) and each.parts[0].name == "grün" for each in models)
    assert color_of(models[1]) == [1, 0, 0]
    assert is_square(load("a.3mf", three_mf.package(encoded(three_mf.model(three_mf.square())))))


@pytest.mark.parametrize("actual", ["shift_jis", "utf-8"])
def test_a_declared_encoding_counts_unless_the_file_is_utf8(load, actual):
    text = NAMED.replace("utf-8", "Shift_JIS").replace("grün", "木材")
    assert load("a.dae", text.encode(actual)).parts[0].name == "木材"


def test_sloppy_xml_is_read(load):
    text = NAMED.replace("grün", "R&D").replace("1 1 0", "1,0 1,0 0,0") + "junk"
    assert is_square(model := load("a.dae", text)) and model.parts[0].name == "R&D"


@pytest.mark.parametrize("name", WRITERS)
def test_a_file_of_many_blocks_is_read_whole(load, monkeypatch, name):
    monkeypatch.setattr(xml_tree, "_BLOCK", 301)
    positions, _, _, faces = shape = landscape(200)
    upright = positions[:, [0, 2, 1]] * [1, 1, -1] if name.endswith(".3mf") else positions
    assert triangles_of(load(name, WRITERS[name]([shape]))) == triangles_of(
        upright[faces].astype("f4")
    )


@pytest.mark.parametrize("name", ["a.dae", "a.3mf"])
@pytest.mark.parametrize(
    "doctype",
    [
        '[<!ENTITY a "aaaa"><!ENTITY b "&a;&a;&a;&a;">]',
        '[<!ENTITY b SYSTEM "other.txt">]',
        'SYSTEM "other.txt"',
    ],
)
def test_entities_are_refused(load, name, doctype):
    with pytest.raises(es.Error, match="DOCTYPE declares XML entities"):
        load(name, saved(name, f"<!DOCTYPE model {doctype}><model>&b;</model>"))


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (NAMED[:900], "cut short"),
        ("\n" + NAMED.replace("</asset>", "</assets>"), r"line 4: the XML is damaged \(mismatched"),
        (f"<a><!--{'-x' * 5000}--></a>", "tag or comment of over"),
        (f"<a>{'<b/>' * 200}</a>", "over 100 XML elements"),
    ],
    ids=range(4),
)
def test_broken_or_endless_xml_gets_its_cause(load, monkeypatch, text, message):
    for name, value in (("_BLOCK", 500), ("_LONGEST_TAG", 2000), ("_MAX_ELEMENTS", 100)):
        monkeypatch.setattr(xml_tree, name, value)
    with pytest.raises(es.Error, match=message):
        load("a.dae", text)


@pytest.mark.parametrize("name", ["a.dae", "a.fbx", "a.3mf"])
def test_the_limit_on_triangles_holds(load, monkeypatch, name):
    monkeypatch.setattr(limits, "TRIANGLES", 1)
    with pytest.raises(es.Error, match="over the limit of 1"):
        load(name, saved(name, RICH[name]))


@pytest.mark.parametrize("name", RICH)
def test_a_changed_file_gives_a_picture_or_a_message(write, name):
    rng, drawn = random.Random(name), 0
    with es.Renderer((16, 16)) as renderer:
        for at in range(6 if name.endswith(".fbx") else 20):
            path = write(f"{at}{name}", saved(name, mutated(RICH[name], rng)))
            with suppress(es.Error):
                drawn += renderer.render(es.load_scene(path)).size == (16, 16)
    assert drawn


@pytest.mark.parametrize("name", ["a.fbx", "a.3mf"])
def test_a_damaged_binary_file_opens_or_gives_a_message(load, name):
    rng = random.Random(name)
    whole = binary_fbx([landscape(2)]) if name == "a.fbx" else saved(name, RICH[name])
    for _ in range(6):
        at = rng.randrange(len(whole))
        with suppress(es.Error):
            assert load(name, whole[:at] + rng.randbytes(2) + whole[at + 2 :]).parts
