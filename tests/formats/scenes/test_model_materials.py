import pytest

import es_lighting as es
from es_lighting.formats.scenes.storage import SceneSource
from es_lighting.renderer.world.snapshot import Snapshot
from tests.making import png

NAMES = ("Paint", "Material.001", "two words", "Café")


@pytest.fixture
def model(tmp_path):
    (tmp_path / "m.mtl").write_text("".join(f"newmtl {name}\nKd 0.2 0.4 0.6\n" for name in NAMES))
    faces = "".join(f"usemtl {name}\nf 1 2 3\n" for name in NAMES)
    (tmp_path / "m.obj").write_text(f"mtllib m.mtl\nv 0 0 0\nv 1 0 0\nv 0 1 0\n{faces}")
    return tmp_path / "m.obj"


@pytest.mark.parametrize(
    ("setting", "changes"),
    [
        ("materials.Paint.roughness=0.3", {"Paint": {"roughness": 0.3}}),
        ("materials.Material.001.Shininess=32", {"Material.001": {"shininess": 32}}),
        ('materials."Material.001".metallic=0', {"Material.001": {"metallic": 0}}),
        ("materials.two words.unlit=true", {"two words": {"unlit": True}}),
        ("materials.Cafe\u0301.opacity=0.5", {"Café": {"opacity": 0.5}}),
        ("materials.Paint.diffuse.0=1", {"Paint": {"diffuse": pytest.approx((1, 0.4, 0.6))}}),
    ],
)
def test_a_setting_reaches_a_models_own_material_and_is_saved(model, setting, changes):
    scene = SceneSource(model, (setting,)).load()
    assert scene.model_materials == changes
    es.save_scene(scene, model.with_suffix(".toml"))
    assert es.load_scene(model.with_suffix(".toml")) == scene


def test_a_wrong_name_lists_the_right_ones(model):
    with pytest.raises(es.Error, match='Did you mean "Paint"') as caught:
        SceneSource(model, ("materials.Pain.roughness=0.3",)).load()
    assert all(f'"{name}"' in str(caught.value) for name in NAMES)


def test_a_wrong_key_or_value_is_explained(model):
    with pytest.raises(es.Error, match='Did you mean "roughness"'):
        SceneSource(model, ("materials.Paint.rougness=0.3",)).load()
    with pytest.raises(es.Error, match="a number from 0 to 1"):
        SceneSource(model, ("materials.Paint.roughness=3",)).load()


def test_the_snapshot_follows_an_edit_in_place_and_finds_files(model, monkeypatch):
    monkeypatch.chdir(model.parent)
    picture = png(model.parent / "red.png", [[(255, 0, 0)]])
    scene, snapshot = es.load_scene(model), Snapshot()
    scene.model_materials["Paint"] = {"diffuse_map": "red.png"}
    snapshot.update(scene)
    first = snapshot.model_materials
    assert first == {"Paint": {"diffuse_map": str(picture)}}
    snapshot.update(scene)
    assert snapshot.model_materials is first
    scene.model_materials["Paint"]["diffuse"] = 0.5
    snapshot.update(scene)
    assert snapshot.model_materials["Paint"]["diffuse"] == (0.5, 0.5, 0.5)
