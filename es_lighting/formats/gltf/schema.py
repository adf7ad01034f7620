"""The parts of a glTF 2 document that are read. Decoding into these checks every type."""

import math
from typing import Annotated, Any, Literal

from msgspec import Meta, Struct, field

Count = Annotated[int, Meta(ge=0, lt=2**40)]
Pair = tuple[float, float]
Triple = tuple[float, float, float]
Quad = tuple[float, float, float, float]


class Item(Struct, kw_only=True, rename="camel", gc=False):
    """JSON has no cycles, so the garbage collector need not walk a large document."""


class Named(Item):
    name: Any = None


def name_of(item: Named) -> str:
    return item.name if isinstance(item.name, str) else ""


class Buffer(Item):
    uri: str | None = None


class Span(Item):
    buffer: Count
    byte_length: Count
    byte_offset: Count = 0
    byte_stride: Count = 0


class MeshoptView(Span, kw_only=True):
    count: Count
    mode: Literal["ATTRIBUTES", "TRIANGLES", "INDICES"]
    filter: Literal["NONE", "OCTAHEDRAL", "QUATERNION", "EXPONENTIAL", "COLOR"] = "NONE"


class ViewExtensions(Item):
    khr_meshopt: MeshoptView | None = field(default=None, name="KHR_meshopt_compression")
    ext_meshopt: MeshoptView | None = field(default=None, name="EXT_meshopt_compression")


class BufferView(Span):
    extensions: ViewExtensions | None = None


class SparseValues(Item):
    buffer_view: Count
    byte_offset: Count = 0


class SparseIndices(SparseValues, kw_only=True):
    component_type: Literal[5121, 5123, 5125]


class Sparse(Item):
    count: Count
    indices: SparseIndices
    values: SparseValues


class Accessor(Item):
    component_type: Literal[5120, 5121, 5122, 5123, 5124, 5125, 5126]
    count: Count
    type: Literal["SCALAR", "VEC2", "VEC3", "VEC4", "MAT2", "MAT3", "MAT4"]
    buffer_view: Count | None = None
    byte_offset: Count = 0
    normalized: bool = False
    sparse: Sparse | None = None


class DracoStream(Item):
    buffer_view: Count
    attributes: dict[str, Count]


class PrimitiveExtensions(Item):
    draco: DracoStream | None = field(default=None, name="KHR_draco_mesh_compression")


class MeshPrimitive(Item):
    attributes: dict[str, Count]
    indices: Count | None = None
    material: int | None = None  # some exporters write -1 for none
    mode: Literal[0, 1, 2, 3, 4, 5, 6] = 4
    targets: list[dict[str, Count]] = field(default_factory=list)
    extensions: PrimitiveExtensions | None = None


class Mesh(Item):
    primitives: list[MeshPrimitive] = field(default_factory=list)
    weights: list[float] = field(default_factory=list)


class Instancing(Item):
    attributes: dict[str, Count]


class Visibility(Item):
    visible: bool = True


class LightReference(Item):
    light: int = -1


class NodeExtensions(Item):
    light: LightReference | None = field(default=None, name="KHR_lights_punctual")
    visibility: Visibility | None = field(default=None, name="KHR_node_visibility")
    instancing: Instancing | None = field(default=None, name="EXT_mesh_gpu_instancing")


class Node(Named):
    camera: int | None = None
    children: list[Count] = field(default_factory=list)
    mesh: Count | None = None
    skin: Count | None = None
    matrix: Annotated[list[float], Meta(min_length=16, max_length=16)] | None = None
    translation: Triple = (0.0, 0.0, 0.0)
    rotation: Quad = (0.0, 0.0, 0.0, 1.0)
    scale: Triple = (1.0, 1.0, 1.0)
    weights: list[float] = field(default_factory=list)
    extensions: NodeExtensions = field(default_factory=NodeExtensions)


class Scene(Item):
    nodes: list[Count] = field(default_factory=list)


class Skin(Item):
    joints: list[Count]
    inverse_bind_matrices: Count | None = None


class Pointer(Item):
    pointer: str = ""


class TargetExtensions(Item):
    pointer: Pointer | None = field(default=None, name="KHR_animation_pointer")


class ChannelTarget(Item):
    node: int | None = None
    path: str = ""
    extensions: TargetExtensions = field(default_factory=TargetExtensions)


class AnimationChannel(Item):
    sampler: int = -1
    target: ChannelTarget = field(default_factory=ChannelTarget)


class AnimationSampler(Item):
    input: int = -1
    output: int = -1
    interpolation: str = "LINEAR"


class Animation(Named):
    channels: list[AnimationChannel] = field(default_factory=list)
    samplers: list[AnimationSampler] = field(default_factory=list)


class Projection(Item):
    yfov: float = 0.0
    ymag: float = 0.0
    znear: float = 0.0
    zfar: float = math.inf


class Camera(Named):
    type: str = ""
    perspective: Projection | None = None
    orthographic: Projection | None = None


class Spot(Item):
    inner_cone_angle: float = 0.0
    outer_cone_angle: float = math.pi / 4


class PunctualLight(Item):
    type: str = ""
    color: Triple = (1.0, 1.0, 1.0)
    intensity: float = 1.0
    range: float | None = None
    spot: Spot = field(default_factory=Spot)


class PunctualLights(Item):
    lights: list[PunctualLight] = field(default_factory=list)


class DocumentExtensions(Item):
    punctual: PunctualLights = field(default_factory=PunctualLights, name="KHR_lights_punctual")


class Image(Item):
    uri: str | None = None
    buffer_view: Count | None = None
    mime_type: str | None = None


class Sampler(Item):
    mag_filter: int | None = None
    min_filter: int | None = None
    wrap_s: int = 10497
    wrap_t: int = 10497


class TextureSource(Item):
    source: Count | None = None


class Texture(Item):
    source: Count | None = None
    sampler: Count | None = None
    extensions: dict[str, TextureSource] = field(default_factory=dict)


class TextureTransform(Item):
    offset: Pair = (0.0, 0.0)
    rotation: float = 0.0
    scale: Pair = (1.0, 1.0)
    tex_coord: Count | None = None


class TextureReferenceExtensions(Item):
    transform: TextureTransform = field(
        default_factory=TextureTransform, name="KHR_texture_transform"
    )


class TextureReference(Item):
    index: int
    tex_coord: Count = 0
    scale: float = 1.0  # of a normal map
    strength: float = 1.0  # of an occlusion map
    extensions: TextureReferenceExtensions = field(default_factory=TextureReferenceExtensions)


class MetalRoughness(Item):
    base_color_factor: Quad = (1.0, 1.0, 1.0, 1.0)
    base_color_texture: TextureReference | None = None
    metallic_factor: float = 1.0
    roughness_factor: float = 1.0
    metallic_roughness_texture: TextureReference | None = None


class SpecularGlossiness(Item):
    diffuse_factor: Quad = (1.0, 1.0, 1.0, 1.0)
    diffuse_texture: TextureReference | None = None
    specular_factor: Triple = (1.0, 1.0, 1.0)
    glossiness_factor: float = 1.0
    specular_glossiness_texture: TextureReference | None = None


class EmissiveStrength(Item):
    emissive_strength: float = 1.0


class Transmission(Item):
    transmission_factor: float = 0.0
    transmission_texture: TextureReference | None = None


class Volume(Item):
    thickness_factor: float = 0.0
    attenuation_distance: float = math.inf
    attenuation_color: Triple = (1.0, 1.0, 1.0)


class Ior(Item):
    ior: float = 1.5


class Specular(Item):
    specular_factor: float = 1.0
    specular_texture: TextureReference | None = None
    specular_color_factor: Triple = (1.0, 1.0, 1.0)
    specular_color_texture: TextureReference | None = None


class Sheen(Item):
    sheen_color_factor: Triple = (0.0, 0.0, 0.0)
    sheen_color_texture: TextureReference | None = None


class ClearCoat(Item):
    clearcoat_factor: float = 0.0
    clearcoat_texture: TextureReference | None = None
    clearcoat_roughness_factor: float = 0.0
    clearcoat_roughness_texture: TextureReference | None = None


class MaterialExtensions(Item):
    specular_glossiness: SpecularGlossiness | None = field(
        default=None, name="KHR_materials_pbrSpecularGlossiness"
    )
    emissive_strength: EmissiveStrength = field(
        default_factory=EmissiveStrength, name="KHR_materials_emissive_strength"
    )
    transmission: Transmission = field(
        default_factory=Transmission, name="KHR_materials_transmission"
    )
    volume: Volume | None = field(default=None, name="KHR_materials_volume")
    ior: Ior = field(default_factory=Ior, name="KHR_materials_ior")
    specular: Specular | None = field(default=None, name="KHR_materials_specular")
    sheen: Sheen | None = field(default=None, name="KHR_materials_sheen")
    clearcoat: ClearCoat | None = field(default=None, name="KHR_materials_clearcoat")
    unlit: Item | None = field(default=None, name="KHR_materials_unlit")


class Material(Named):
    pbr_metallic_roughness: MetalRoughness = field(default_factory=MetalRoughness)
    normal_texture: TextureReference | None = None
    occlusion_texture: TextureReference | None = None
    emissive_texture: TextureReference | None = None
    emissive_factor: Triple = (0.0, 0.0, 0.0)
    alpha_mode: str = "OPAQUE"
    alpha_cutoff: float = 0.5
    double_sided: bool = False
    extensions: MaterialExtensions = field(default_factory=MaterialExtensions)


class Asset(Item):
    version: str | float = "1.0"
    min_version: str | None = None


class Preamble(Item):
    """Read first, since glTF 1 has other types for everything else."""

    asset: Asset | None = None


class Document(Item):
    scene: Count = 0
    scenes: list[Scene] = field(default_factory=list)
    nodes: list[Node] = field(default_factory=list)
    meshes: list[Mesh] = field(default_factory=list)
    skins: list[Skin] = field(default_factory=list)
    accessors: list[Accessor] = field(default_factory=list)
    buffer_views: list[BufferView] = field(default_factory=list)
    buffers: list[Buffer] = field(default_factory=list)
    materials: list[Material] = field(default_factory=list)
    textures: list[Texture] = field(default_factory=list)
    images: list[Image] = field(default_factory=list)
    samplers: list[Sampler] = field(default_factory=list)
    cameras: list[Camera] = field(default_factory=list)
    animations: list[Animation] = field(default_factory=list)
    extensions: DocumentExtensions = field(default_factory=DocumentExtensions)
    extensions_used: list[str] = field(default_factory=list)
    extensions_required: list[str] = field(default_factory=list)
