import numpy as np
import pytest

from es_lighting.formats.pictures import read_picture
from es_lighting.scene.materials import alpha_of
from tests.formats.gltf.building import extension, png
from tests.formats.samples import data_uri, mesh_of, picture


def pixels(map_):
    return read_picture(map_, largest_side=9).astype(int)


def test_plastic_has_a_faint_white_highlight_and_metal_a_coloured_one(gltf, model):
    def material(metallic):
        pbr = {"baseColorFactor": [1, 0.5, 0, 1], "roughnessFactor": 0.5}
        gltf.material(pbr | {"metallicFactor": metallic}, doubleSided=True)
        return model().parts[0].material

    plastic, metal = material(0), material(1)
    assert (plastic.diffuse, plastic.shininess, plastic.double_sided) == ((1, 0.5, 0), 7.5, True)
    assert plastic.specular == pytest.approx((0.16, 0.16, 0.16))
    assert (metal.diffuse, metal.specular) == ((0.5, 0.25, 0), (1, 0.5, 0))


def test_a_metal_roughness_map_counts_by_its_average(gltf, model):
    gltf.material({"metallicRoughnessTexture": gltf.texture((0, 102, 0))})
    material = model().parts[0].material
    assert material.diffuse == (1, 1, 1)
    assert material.shininess == pytest.approx((0.4**-4 - 1) / 2)


def test_pictures_may_be_inside_embedded_or_beside(gltf, model, write):
    write("glow map.png", picture((3, 3, 3)))
    gltf.material(
        {"baseColorTexture": gltf.texture((1, 1, 1))},
        normalTexture=gltf.texture(uri=data_uri(picture((2, 2, 2)))),
        emissiveTexture=gltf.texture(uri="glow%20map.png"),
        emissiveFactor=[1, 1, 0],
    )
    [part] = model().parts
    reds = {slot: read_picture(p, largest_side=9)[0, 0, 0] for slot, p in part.maps.items()}
    assert reds == {"diffuse_map": 1, "normal_map": 2, "emission_map": 3}
    assert part.material.emission == (1, 1, 0)
    assert (part.mesh.uvs == part.mesh.positions[:, :2] * (1, -1) + (0, 1)).all()


def test_a_textures_own_coordinate_set_and_transform_are_used(gltf, model):
    transform = {"offset": [0.1, 0.2], "scale": [2, 3], "rotation": np.pi / 2}
    use = gltf.texture() | {"texCoord": 1, "extensions": {"KHR_texture_transform": transform}}
    gltf.attributes["TEXCOORD_1"] = gltf.accessor([(1, 0.5)] * 4)
    gltf.material({"baseColorTexture": use})
    np.testing.assert_allclose(mesh_of(model()).uvs[0], (0.1 + 1.5, 1 - (0.2 - 2)), rtol=1e-6)


@pytest.mark.parametrize("uri", ["gone.png", "https://example.invalid/gone.png", data_uri(b"?")])
def test_a_model_shows_without_its_bad_picture(gltf, model, uri, caplog):
    gltf.material({"baseColorTexture": gltf.texture(uri=uri)})
    assert model().parts[0].maps == {}
    assert ("image 0" if uri.startswith("data") else "gone.png") in caplog.text


def test_ggx_gets_the_files_own_values(gltf, model, caplog):
    pbr = {"baseColorFactor": [1, 0.5, 0, 0.3], "metallicFactor": 0.7, "roughnessFactor": 0.2}
    gltf.material(
        pbr | {"metallicRoughnessTexture": gltf.texture()},
        name="Brass",
        normalTexture=gltf.texture() | {"scale": 0.4},
        occlusionTexture=gltf.texture() | {"strength": 0.6},
        emissiveFactor=[1, 0.5, 0],
        **extension("emissive_strength", emissiveStrength=4),
    )
    [part] = model().parts
    m, maps = part.ggx
    assert (part.name, m.diffuse, m.metallic, m.roughness) == ("Brass", (1, 0.5, 0), 0.7, 0.2)
    assert (m.emission, m.normal_strength, m.opacity) == ((4, 2, 0), 0.4, 1)
    assert maps["occlusion_map"].info.strength == 0.6
    assert maps.keys() - part.maps.keys() == {"metallic_roughness_map"}
    assert not caplog.text


@pytest.mark.parametrize(
    ("mode", "alpha", "opacity"),
    [("OPAQUE", "opaque", 1), ("MASK", "mask", 0.3), ("BLEND", "blend", 0.3)],
)
def test_alpha_counts_only_where_the_mode_says(gltf, model, mode, alpha, opacity):
    gltf.attributes["COLOR_0"] = gltf.accessor([(1, 1, 1, 0.5)] * 4)
    gltf.material({"baseColorFactor": [1, 1, 1, 0.3]}, alphaMode=mode, alphaCutoff=0.1)
    [part] = model().parts
    for material in (part.material, part.ggx[0]):
        assert (alpha_of(material), material.opacity) == (alpha, opacity)
    assert part.mesh.colors[0].tolist() == [1, 1, 1, 0.5][: 3 if alpha == "opaque" else 4]


@pytest.mark.parametrize(("copies", "most"), [(3, 3), (2000, 257)])
def test_blended_meshes_stay_apart_to_be_sorted_within_reason(gltf, model, copies, most):
    gltf.material({"baseColorFactor": [1, 1, 1, 0.5]}, alphaMode="BLEND")
    gltf.tree["meshes"] *= 1000
    gltf.tree["nodes"] = [{"mesh": z // 2, "translation": [0, 0, z]} for z in range(copies)]
    del gltf.tree["scenes"]
    parts = model().parts
    assert (len(parts), {part.name for part in parts}) == (most, {"material1"})
    assert sum(len(part.mesh.triangles) for part in parts) == 2 * copies


def test_materials_that_look_alike_keep_their_names(gltf, model):
    gltf.tree["materials"] = [{"name": "material1"}, {"name": "b"}, {}, {}]
    gltf.tree["meshes"][0]["primitives"] = [gltf.primitive | {"material": n} for n in range(4)]
    assert [part.name for part in model().parts] == ["material1", "b", "material2"]


def test_each_map_keeps_its_sampler_set_and_transform(gltf, model):
    def scaled(factor):
        return gltf.texture() | {"extensions": {"KHR_texture_transform": {"scale": [factor, 1]}}}

    gltf.attributes["TEXCOORD_1"] = gltf.accessor([(0.25, 0.25)] * 4)
    gltf.material(
        {"baseColorTexture": scaled(6)},
        normalTexture=scaled(2),
        occlusionTexture=gltf.texture() | {"texCoord": 1},
    )
    gltf.tree["samplers"] = [{"wrapS": 33071, "wrapT": 33648, "magFilter": 9728}]
    gltf.tree["textures"][0]["sampler"] = 0
    [part] = model().parts
    colors, normal, occlusion = (
        part.maps[f"{n}_map"].info for n in ("diffuse", "normal", "occlusion")
    )
    assert (colors.wrap, colors.filter) == (("clamp", "mirror"), "nearest")
    assert (normal.wrap, normal.filter) == (("repeat", "repeat"), "smooth")
    assert (part.mesh.uvs[:, 0].max(), normal.transform) == (2, None)
    assert colors.transform == (3, 0, 0, 0, 1, 0)
    assert (occlusion.uv_set, part.mesh.uvs2[0].tolist()) == (1, [0.25, 0.75])


def test_a_files_tangents_turn_and_mirror_with_its_node(gltf, model):
    gltf.attributes["NORMAL"] = gltf.accessor([(0, 0, 1)] * 4)
    gltf.attributes["TANGENT"] = gltf.accessor([(1, 0, 0, 1)] * 4)
    gltf.material(normalTexture=gltf.texture())
    gltf.node["scale"] = [-3, 1, 1]
    assert mesh_of(model()).tangents.tolist() == [[-1, 0, 0, -1]] * 4
    gltf.attributes["TANGENT"] = gltf.accessor([(0, 0, 0, 1)] * 4)
    assert mesh_of(model()).tangents is None


def test_an_unlit_material_is_its_base_colour_under_every_model(gltf, model):
    gltf.material(
        {"baseColorFactor": [1, 0.5, 0, 1]}, emissiveFactor=[1, 1, 1], **extension("unlit")
    )
    [part] = model().parts
    for material in (part.material, part.ggx[0]):
        assert (material.unlit, material.diffuse, material.emission) == (True, (1, 0.5, 0), None)


@pytest.mark.parametrize("seed", range(10))
def test_specular_glossiness_made_from_a_grey_metal_converts_back(gltf, model, seed):
    grey, metallic, roughness = np.random.default_rng(seed).uniform(0.1, 0.95, 3)
    specular = 0.04 * (1 - metallic) + grey * metallic
    diffuse = grey * (1 - metallic) * 0.96 / (1 - specular)
    factors = {"diffuseFactor": [*[diffuse] * 3, 1], "specularFactor": [specular] * 3}
    gltf.material(**extension("pbrSpecularGlossiness", glossinessFactor=1 - roughness, **factors))
    m, _ = model().parts[0].ggx
    assert (*m.diffuse, m.metallic, m.roughness) == pytest.approx(
        (grey, grey, grey, metallic, roughness), abs=1e-3
    )


def test_specular_glossiness_maps_convert_pixel_by_pixel(gltf, model):
    gold, plastic = (255, 200, 90), (56, 56, 56)  # 56 encodes 0.04
    colors = gltf.texture(uri=data_uri(png([[(0, 0, 0), (200, 30, 30)]])))
    spec_gloss = gltf.texture(uri=data_uri(png([[(*gold, 205), (*plastic, 55)]])))
    keys = {"diffuseTexture": colors, "specularGlossinessTexture": spec_gloss}
    gltf.material(**extension("pbrSpecularGlossiness", **keys))
    _, maps = model().parts[0].ggx
    np.testing.assert_allclose(pixels(maps["diffuse_map"])[0, :, :3], [gold, (200, 30, 30)], atol=1)
    assert pixels(maps["metallic_roughness_map"])[0, :, 1:3].tolist() == [[50, 255], [200, 0]]


def test_black_velvet_takes_the_colour_of_its_sheen(gltf, model, caplog):
    black = {"baseColorFactor": [0, 0, 0, 1], "metallicFactor": 0}
    gltf.material(black, **extension("sheen", sheenColorFactor=[0, 0.5, 1]))
    [part] = model().parts
    for red, green, blue in (part.material.diffuse, part.ggx[0].diffuse):
        assert (red, 2 * green) == (0, blue)
        assert blue > 0.2
    assert "sheen is shown as a matte colour" in caplog.text


def test_a_clear_coat_makes_a_surface_glossier(gltf, model, caplog):
    gltf.material({"roughnessFactor": 0.8}, **extension("clearcoat", clearcoatFactor=1))
    assert model().parts[0].ggx[0].roughness == pytest.approx(0.4)
    assert "clear coat" in caplog.text


def test_specular_and_refraction_scale_the_highlight(gltf, model):
    extensions = extension("specular", specularColorFactor=[1, 0.5, 0])["extensions"]
    gltf.material({"metallicFactor": 0}, extensions=extensions | {"KHR_materials_ior": {"ior": 3}})
    material = model().parts[0].ggx[0]
    assert np.multiply(material.specular, 0.04) == pytest.approx([0.25, 0.125, 0], abs=1e-4)
    assert (material.f90, material.diffuse[0] * 0.96) == pytest.approx((1, 0.75))


def test_glass_is_see_through_where_its_map_says(gltf, model, caplog):
    clear = {"metallicFactor": 0, "roughnessFactor": 0}
    gltf.material(clear, **extension("transmission", transmissionFactor=1))
    material = model().parts[0].material
    assert (material.alpha, material.opacity) == ("blend", 0.25)
    assert "bends no light" in caplog.text
    window = gltf.texture(uri=data_uri(png([[(0, 0, 0), (255, 0, 0)]])))
    gltf.material(
        clear, **extension("transmission", transmissionFactor=1, transmissionTexture=window)
    )
    assert pixels(model().parts[0].maps["diffuse_map"])[0, :, 3].tolist() == [255, 63]


def test_glass_whose_mode_is_opaque_ignores_the_alpha_of_its_map_and_vertices(gltf, model):
    gltf.attributes["COLOR_0"] = gltf.accessor([(1, 1, 1, 0)] * 4)
    pbr = {"metallicFactor": 0, "baseColorTexture": gltf.texture(uri=data_uri(png([[(9,) * 4]])))}
    gltf.material(pbr, **extension("transmission", transmissionFactor=1))
    [part] = model().parts
    assert pixels(part.maps["diffuse_map"]).tolist() == [[[9, 9, 9, 255]]]
    assert part.mesh.colors.shape[1] == 3
