"""FBX, Collada and 3MF."""

import base64
import struct
import sys
from contextlib import suppress

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import es_lighting as es
from es_lighting.formats import assimp
from es_lighting.formats.assimp.embedded import _in_binary_fbx
from es_lighting.scene import limits
from tests.formats.models.test_downloads import RED, color_of, zipped
from tests.formats.samples import triangles_of

COLLADA = """<?xml version="1.0" encoding="{}"?>
<COLLADA xmlns="http://www.collada.org/2005/11/COLLADASchema" version="1.4.1">
<asset><up_axis>Z_UP</up_axis></asset>
<library_effects><effect id="e"><profile_COMMON><technique sid="t"><phong>
<diffuse><color>0.25 0.5 1 1</color></diffuse></phong></technique></profile_COMMON></effect>
</library_effects>
<library_materials><material id="m" name="grün"><instance_effect url="#e"/></material>
</library_materials>
<library_geometries><geometry id="g"><mesh><source id="p">
<float_array id="a" count="9">0 0 0 1 0 0 0 0 2</float_array>
<technique_common><accessor source="#a" count="3" stride="3"><param name="X" type="float"/>
<param name="Y" type="float"/><param name="Z" type="float"/></accessor></technique_common></source>
<vertices id="v"><input semantic="POSITION" source="#p"/></vertices>
<triangles count="1" material="s"><input semantic="VERTEX" source="#v" offset="0"/><p>0 1 2</p>
</triangles></mesh></geometry></library_geometries>
<library_visual_scenes><visual_scene id="s"><node><translate>5 0 0</translate><node>
<instance_geometry url="#g"><bind_material><technique_common>
<instance_material symbol="s" target="#m"/></technique_common></bind_material></instance_geometry>
</node></node></visual_scene></library_visual_scenes>
<scene><instance_visual_scene url="#s"/></scene></COLLADA>
"""
FBX = f"""; FBX 7.4.0 project file
FBXHeaderExtension: {{
 FBXVersion: 7400
}}
Objects: {{
 Geometry: 1, "Geometry::g", "Mesh" {{
  Vertices: *9 {{
   a: 0,0,0,1,0,0,0,2,0
  }}
  PolygonVertexIndex: *3 {{
   a: 0,1,-3
  }}
  LayerElementUV: 0 {{
   MappingInformationType: "ByPolygonVertex"
   ReferenceInformationType: "Direct"
   UV: *6 {{
    a: 0,0,1,0,0,1
   }}
  }}
  LayerElementMaterial: 0 {{
   MappingInformationType: "AllSame"
   ReferenceInformationType: "IndexToDirect"
   Materials: *1 {{
    a: 0
   }}
  }}
  Layer: 0 {{
   LayerElement: {{
    Type: "LayerElementUV"
    TypedIndex: 0
   }}
   LayerElement: {{
    Type: "LayerElementMaterial"
    TypedIndex: 0
   }}
  }}
 }}
 Model: 2, "Model::m", "Mesh" {{
  Properties70: {{
   P: "Lcl Translation", "Lcl Translation", "", "A",5,0,0
  }}
 }}
 Material: 3, "Material::wood", "" {{
  ShadingModel: "phong"
 }}
 Texture: 4, "Texture::t", "" {{
  RelativeFilename: "art\\wood.png"
 }}
 Video: 5, "Video::t", "Clip" {{
  RelativeFilename: "art\\wood.png"
  Content: ,
 "{base64.b64encode(RED).decode()}"
 }}
}}
Connections: {{
 C: "OO",2,0
 C: "OO",1,2
 C: "OO",3,2
 C: "OP",4,3, "DiffuseColor"
 C: "OO",5,4
}}
"""
THREE_MF = {
    "[Content_Types].xml": "<Types/>",
    "_rels/.rels": '<Relationships><Relationship Target="/3D/3dmodel.model" Id="r" Type='
    '"http://schemas.microsoft.com/3dmanufacturing/2013/01/3dmodel"/></Relationships>',
    "3D/3dmodel.model": '<model><resources><object id="1" type="model"><mesh><vertices>'
    '<vertex x="0" y="0" z="0"/><vertex x="1" y="0" z="0"/><vertex x="0" y="0" z="2"/></vertices>'
    '<triangles><triangle v1="0" v2="1" v3="2"/></triangles></mesh></object></resources><build>'
    '<item objectid="1" transform="1 0 0 0 1 0 0 0 1 5 0 0"/></build></model>',
}
SAMPLES = {
    "a.dae": COLLADA.format("utf-8").encode(),
    "a.fbx": FBX.encode(),
    "a.3mf": zipped(THREE_MF),
}
UPRIGHT = triangles_of([[(5, 0, 0), (6, 0, 0), (5, 2, 0)]])


@pytest.mark.parametrize("name", SAMPLES)
def test_a_model_is_placed_by_its_nodes_and_stands_upright(load, name):
    assert triangles_of(load(name, SAMPLES[name])) == UPRIGHT


@pytest.mark.parametrize("ending", ["\n", "\r\n", "\r"])
@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "windows-1252"])
def test_text_reads_the_same_however_it_is_saved(load, encoding, ending):
    [part] = load("a.DAE", COLLADA.format(encoding).replace("\n", ending).encode(encoding)).parts
    assert (part.name, part.material.diffuse) == ("grün", (0.25, 0.5, 1))
    assert color_of(load("a.fbx", FBX.replace("\n", ending).encode(encoding))) == [1, 0, 0]


def test_a_binary_fbxs_pictures_are_found():
    def node(name, kind, value):
        return bytes(12) + bytes([len(name)]) + name + kind + struct.pack("<I", len(value)) + value

    data = node(b"RelativeFilename", b"S", b"none.png") + node(b"Other", b"S", bytes(40))
    data += node(b"RelativeFilename", b"S", b"a.png") + node(b"Content", b"R", RED)
    assert [(name, bytes(content)) for name, content in _in_binary_fbx(data)] == [(b"a.png", RED)]


def test_without_the_extra_the_message_gives_its_command(load, monkeypatch):
    monkeypatch.setitem(sys.modules, "assimp_py", None)
    with pytest.raises(es.Error, match=r'pip install "es-lighting\[formats\]"'):
        load("a.fbx", FBX)


def test_the_limit_on_triangles_holds(load, monkeypatch):
    monkeypatch.setattr(limits, "TRIANGLES", 0)
    with pytest.raises(es.Error, match="over the limit of 0"):
        load("a.fbx", FBX)


def test_a_file_that_crashes_the_library_gets_a_message(load):
    endless = COLLADA.format("utf-8").replace("<node><tr", '<node id="n"><tr')
    with pytest.raises(es.Error, match=r"a\.dae: it (is damaged|cannot be read)"):
        load("a.dae", endless.replace("</node></node>", '<instance_node url="#n"/></node></node>'))


def test_a_reader_that_never_ends_is_stopped(load, monkeypatch):
    monkeypatch.setattr(assimp, "_SECONDS", -1)
    with pytest.raises(es.Error, match="never came to an end"):
        load("a.fbx", FBX)


@settings(max_examples=45)
@given(st.sampled_from(list(SAMPLES)), st.integers(0, 3000), st.binary(max_size=2))
def test_a_damaged_file_opens_or_gives_a_message(load, name, where, added):
    data = bytearray(SAMPLES[name])
    data[where % len(data) : where % len(data) + 2] = added
    with suppress(es.Error):
        assert load(name, bytes(data)).parts
