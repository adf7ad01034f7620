"""A material with a pair of stand-alone shaders."""

import es_lighting as es


def own_shaders(folder, version=300, vertex="", fragment="", **uniforms):
    """Each `main` runs the given statements, which may change `sum`, and uses the result."""
    head = "#version 300 es\n" * (version == 300) + "precision highp float;\n"
    head += "".join(f"uniform float {name};\n" for name in uniforms)
    given, sent, taken = ("in", "out", "in") if version == 300 else ("attribute", *["varying"] * 2)
    declared, output = ("out vec4 color;", "color") if version == 300 else ("", "gl_FragColor")
    (folder / "own.vert").write_text(
        f"{head}uniform mat4 uMVPMatrix; {given} vec3 aPosition; {sent} float vSum;\n"
        f"void main() {{ float sum = aPosition.x; {vertex}\n"
        "vSum = sum; gl_Position = uMVPMatrix * vec4(aPosition, 1.0); }"
    )
    (folder / "own.frag").write_text(
        f"{head}{taken} float vSum; {declared}\n"
        f"void main() {{ float sum = vSum; {fragment}\n{output} = vec4(sum); }}"
    )
    pair = [str(folder / name) for name in ("own.vert", "own.frag")]
    return es.Material(shaders={"per-fragment": pair}, uniforms=uniforms)
