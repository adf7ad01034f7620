"""Small 3MF files."""

from tests.formats.models.test_downloads import zipped

LINKS = (
    '<Relationships><Relationship Target="/3D/main.model" Id="r" Type='
    '"http://schemas.microsoft.com/3dmanufacturing/2013/01/3dmodel"/></Relationships>'
)
# Z is up in the file, so this becomes `SQUARE`.
VERTICES = "".join(f'<vertex x="{x}" y="0" z="{z}"/>' for x, z in ((0, 0), (1, 0), (1, 1), (0, 1)))


def square(first="", second=None, keys=""):
    """Object 1, with more attributes for its two triangles and for itself."""
    return (
        f'<object id="1" {keys}><mesh><vertices>{VERTICES}</vertices><triangles>\n'
        f'<triangle v1="0" v2="1" v3="2" {first}/>\n'
        f'<triangle v1="0" v2="2" v3="3" {first if second is None else second}/>\n'
        "</triangles></mesh></object>"
    )


def model(resources, build='<item objectid="1"/>'):
    return f"<model>\n<resources>{resources}</resources>\n<build>{build}</build></model>"


def package(main, **others):
    return zipped({"_rels/.rels": LINKS, "3D/main.model": main, **others})


COLORS = (
    '<m:colorgroup id="5"><m:color color="#FF0000"/><m:color color="#0000ff80"/></m:colorgroup>'
)
BASES = (
    '<basematerials id="6"><base name="red" displaycolor="#FF0000"/>'
    '<base name="glass" displaycolor="#0000FF33"/></basematerials>'
)
TEXTURE = (
    '<m:texture2d id="2" path="/T%20a.png" tilestyleu="mirror" tilestylev="none" filter="nearest"/>'
    '<m:texture2dgroup id="3" texid="2"><m:tex2coord u="0" v="0"/><m:tex2coord u="0.5" v="0"/>'
    '<m:tex2coord u="0.5" v="2"/><m:tex2coord u="0" v="2"/></m:texture2dgroup>'
)
CORNERS = 'pid="4" p1="0" p2="1" p3="2"', 'pid="4" p1="0" p2="2" p3="3"'


def layered(pids, methods, rows):
    multis = "".join(f'<m:multi pindices="{row}"/>' for row in rows)
    group = f'<m:multiproperties id="4" pids="{pids}" blendmethods="{methods}">'
    return model(f"{COLORS}{BASES}{TEXTURE}{group}{multis}</m:multiproperties>{square(*CORNERS)}")
