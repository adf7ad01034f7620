"""A scene as typed data. The fields are the scene file's keys."""

from typing import TYPE_CHECKING, Any, ClassVar, Literal

from msgspec import Struct, field
from msgspec.structs import astuple, force_setattr

from es_lighting.meshes.shapes import Shape
from es_lighting.scene import changes
from es_lighting.scene.array_mesh import as_model
from es_lighting.scene.bitmaps import as_picture
from es_lighting.scene.values import (
    Alpha,
    Angle,
    Attenuation,
    BookShader,
    Bounces,
    ClipName,
    Color,
    Detail,
    FieldOfView,
    File,
    Filter,
    Fraction,
    Length,
    LightType,
    Name,
    NonNegative,
    Number,
    Precision,
    Quaternion,
    Samples,
    Scale,
    ShaderFiles,
    Shading,
    SpecularModel,
    ToneMapping,
    Uniform,
    Unplaced,
    Unset,
    Vector,
    Wrap,
    is_plain,
    plain,
)

if TYPE_CHECKING:  # Python may also give a mesh or picture, which msgspec is never shown
    Source = str | Any
else:
    Source = File

FORMAT = 1
MAPS = (
    "diffuse_map",
    "specular_map",
    "emission_map",
    "normal_map",
    "reflection_map",
    "metallic_roughness_map",
    "occlusion_map",
)
NO_ATTENUATION = (1.0, 0.0, 0.0)
_WHITE = (1.0, 1.0, 1.0)
_ZERO = (0.0, 0.0, 0.0)
_UP = (0.0, 1.0, 0.0)
_NO_ROTATION = {"axis": _UP, "degrees": 0.0, "euler": None, "quaternion": None}


class Table(Struct, omit_defaults=True, forbid_unknown_fields=True):
    """Keeps vectors and colours as tuples, so that they cannot change unnoticed."""

    _triples: ClassVar[tuple[str, ...]] = ()  # keys where one number stands for three
    _files: ClassVar[tuple[str, ...]] = ()  # keys that name a file, or hold a Mesh or Bitmap

    def __post_init__(self) -> None:
        for name, value in zip(self.__struct_fields__, astuple(self), strict=True):
            if value is None:
                continue
            may_spread = type(value) is not tuple and name in self._triples
            if may_spread or name in self._files or not is_plain(value):
                Table.__setattr__(self, name, value)

    def __setattr__(self, name: str, value: Any) -> None:
        if name in self._files and not isinstance(value, str):
            value = as_model(value) if name == "model" else as_picture(value, name)
        force_setattr(self, name, plain(value, spread=name in self._triples))


class Watched(Table):
    """A table of which a scene has too many to compare each frame; it reports its own changes."""

    def __setattr__(self, name: str, value: Any) -> None:
        super().__setattr__(name, value)
        changes.announce(self)


class RenderSettings(Table, kw_only=True):
    """`[render]`: how the scene is drawn."""

    _triples = ("background", "ambient", "environment_light")
    _files = ("environment",)

    shading: Shading = "per-fragment"
    specular_model: SpecularModel = "phong"
    precision: Precision = "highp"
    background: Color = _ZERO
    ambient: Color = _ZERO
    samples: Samples = 1
    color_space: Literal["plain", "srgb"] = "plain"
    environment: Source | None = None
    lamps: bool = False
    environment_light: Color = _ZERO
    bounces: Bounces = 0
    exposure: Length = 1.0
    tone_mapping: ToneMapping = "none"


class Camera(Table, kw_only=True):
    """`[camera]`. Without a position it frames the scene. Unset `near` and `far` fit it."""

    position: Vector | None = None
    target: Vector = _ZERO
    up: Vector = _UP
    fov: FieldOfView = 45.0
    near: Length = Unset(0.1)
    far: Length = Unset(100.0)
    direction: Vector | None = None
    parent: Name | None = None
    ortho_height: Length | None = None


class Light(Table, kw_only=True):
    """One of `[[lights]]`. `direction` is where the light travels; angles are half-angles."""

    _triples = ("ambient", "diffuse", "specular", "color")

    type: LightType
    position: Vector | None = None
    direction: Vector | None = None
    ambient: Color = _ZERO
    diffuse: Color = _WHITE
    specular: Color = _WHITE
    color: Color = _WHITE
    attenuation: Attenuation = NO_ATTENUATION
    reach: Length | None = None
    outer_angle: Angle | None = None
    inner_angle: Angle | None = None
    exponent: NonNegative = 0.0
    follow_camera: bool = False
    shadows: bool = False
    parent: Name | None = None
    range: Length | None = None
    squared_edge: bool = False

    def __setattr__(self, name: str, value: Any) -> None:
        super().__setattr__(name, value)
        # Two ways to say one thing: the later assignment wins.
        if name == "attenuation":
            force_setattr(self, "reach", None)
        elif name == "reach" and value is not None:
            force_setattr(self, "attenuation", NO_ATTENUATION)


class Checker(Table, kw_only=True):
    """A solid checker over the mesh's own coordinates."""

    _triples = ("odd", "even")

    cell: Length = 0.25
    odd: Color = _ZERO
    even: Color = _WHITE


class Material(Table, kw_only=True):
    """`[materials.NAME]`. A colour left at None takes its default from the other keys."""

    _triples = ("diffuse", "ambient", "specular", "emission", "reflectivity")
    _files = MAPS

    diffuse: Color = _WHITE
    ambient: Color | None = None
    specular: Color | None = None
    shininess: NonNegative = 32.0
    tint_specular: bool = False
    emission: Color | None = None
    reflectivity: Color | None = None
    diffuse_map: Source | None = None
    specular_map: Source | None = None
    emission_map: Source | None = None
    normal_map: Source | None = None
    reflection_map: Source | None = None
    checker: Checker | None = None
    double_sided: bool = False
    shaders: BookShader | ShaderFiles | None = None
    uniforms: dict[str, Uniform] = field(default_factory=dict)
    inputs: dict[str, str] = field(default_factory=dict)
    metallic: Fraction = 0.0
    roughness: Fraction | None = None
    metallic_roughness_map: Source | None = None
    occlusion_map: Source | None = None
    normal_strength: Number = 1.0
    unlit: bool = False
    opacity: Fraction = 1.0
    alpha: Alpha | None = None
    alpha_cutoff: Fraction = 0.5
    wrap: Wrap = "repeat"
    filter: Filter = "smooth"


class Rotation(Watched, kw_only=True):
    """A right-handed turn: about an axis, by Euler angles, or by a quaternion."""

    axis: Vector = _UP
    degrees: Number = 0.0
    euler: Vector | None = None  # degrees, as Rx·Ry·Rz
    quaternion: Quaternion | None = None

    def __setattr__(self, name: str, value: Any) -> None:
        super().__setattr__(name, value)
        # Three ways to say one thing: the later assignment wins.
        for other, default in _NO_ROTATION.items() if value is not None else ():
            if other != name and {other, name} != {"axis", "degrees"}:
                force_setattr(self, other, default)


class Node(Table, kw_only=True):
    """An entry of an object's `nodes`. Each key that is given replaces the node's own."""

    _triples = ("scale",)

    position: Vector | None = None
    rotation: Rotation | None = None
    scale: Scale | None = None
    visible: bool | None = None


class Object(Watched, kw_only=True):
    """One of `[[objects]]`: a shape, a model or a group, scaled, then turned, then moved."""

    _triples = ("scale",)
    _files = ("model",)

    shape: Shape | None = None
    model: Source | None = None
    detail: Detail | None = None
    smooth_angle: Angle = Unset(40.0)
    material: str | Material | None = None
    shading: Shading | None = None
    position: Vector = _ZERO
    rotation: Rotation | None = None
    scale: Scale = _WHITE
    name: Name | None = None
    parent: Name | None = None
    visible: bool = True
    animation: ClipName | None = None
    time: Number = 0.0
    nodes: dict[str, Node] = field(default_factory=dict)


def _default_lights() -> list[Light]:
    return [Light(type="point", position=Unplaced(_ZERO), ambient=0.15, diffuse=0.8, specular=0.7)]


class Scene(Struct, kw_only=True, omit_defaults=True, forbid_unknown_fields=True):
    """Everything that is drawn, and how."""

    format: int = FORMAT
    title: str = ""
    description: str = ""
    render: RenderSettings = field(default_factory=RenderSettings)
    camera: Camera = field(default_factory=Camera)
    lights: list[Light] = field(default_factory=_default_lights)
    materials: dict[str, Material] = field(default_factory=dict)
    objects: list[Object] = field(default_factory=list)
    # Changes to models' own materials: by a material's name, some of a Material's keys.
    model_materials: dict[str, dict[str, Any]] = field(default_factory=dict)
    time: Number = 0.0
