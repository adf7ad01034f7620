"""What each input of the entry shaders is, and how to work it out for one's own scene."""

_ROW = "row {} of the model matrix; per instance, or set with glVertexAttrib"
MEANINGS = {
    "aPosition": "the vertex, in the mesh's own coordinates",
    "aNormal": "its unit normal",
    "aTexCoor": "its texture coordinates; v = 0 is a picture's bottom",
    "aTexCoor2": "its second set of those",
    "aColor": "its colour",
    "aTangent": "the direction of +u, and -1 where the texture is mirrored",
    **{f"aModel{axis}": _ROW.format(row) for row, axis in enumerate("XYZ")},
    "aNormalScale": "likewise: 1 / scale^2 along each axis, and -1 if mirrored, else 1",
    "uLightPosition": "where each light is, in the world",
    "uLightDirection": "the unit vector that each light travels along",
    "uLightFade": "each light's attenuation (kc, kl, kq) / peak; with no fading, (1 / peak, 0, 0)",
    "uLightCone": "(cos outer, 1 / (cos inner - cos outer), exponent) of each spot's half-angles",
    "uLightColors": "ambient, diffuse and specular of each light / peak",
    "uSide": "draw twice: 1 with back faces culled, then -1 with front faces culled",
    "uBulge": "0 for flat faces; else about edge length * normal change / 8",
    "sShadowMaps": "depth maps, with TEXTURE_COMPARE_MODE on",
    "sDiffuseMap": "the diffuse map",
    "sSpecularMap": "the specular map",
    "sEmissionMap": "the emission map",
    "sReflectionMap": "the reflection map",
    "sMetallicRoughnessMap": "green scales roughness, and blue metallic",
    "sEnvironmentLight": "the surroundings: rougher in each mipmap, and matte in the last",
    "sGgxIntegrals": "the split-sum scale and bias of F0, by N.V and roughness",
}
TIMES_MATERIAL = ", times the material's ambient, diffuse and specular"
PEAK = (
    "peak is a light's brightest channel, or 1 if it is directional. It keeps colours within "
    "16-bit floats and cancels out, so for your own light take 1."
)
