"""What `child` sends back. Arrays are raw bytes, and -1 stands for no element."""

from msgspec import Struct

from es_lighting.scene.values import Vec3

Doubles = memoryview
Integers = memoryview  # of 32 bits
Matrix = list[float]  # four columns of three


class Node(Struct):
    name: str
    parent: int
    transform: list[float]  # translation, quaternion, scale
    geometry_matrix: Matrix  # moves its mesh, but not its children
    visible: bool
    inherits_visibility: bool
    mesh: int
    materials: list[int]


class Attribute(Struct):
    values: Doubles
    indices: Integers  # for each corner


class Cluster(Struct):
    node: int
    inverse_bind: Matrix
    positions: Integers
    weights: Doubles


class Shape(Struct):
    full_weight: float  # of its channel, at which this shape is reached
    positions: Integers
    offsets: Doubles
    normal_offsets: Doubles


class BlendChannel(Struct):
    id: int
    weight: float
    shapes: list[Shape]


class Mesh(Struct):
    positions: Doubles
    corners: Integers
    faces: Integers  # the first corner, and how many
    face_materials: Integers
    holes: memoryview  # a byte for each face, or none
    normals: Attribute | None
    colors: Attribute | None
    uv_sets: list[tuple[str, Attribute | None]]
    clusters: list[Cluster]
    skin_count: int
    has_dual_quaternions: bool
    channels: list[BlendChannel]


class Material(Struct):
    name: str
    is_pbr: bool
    is_lambert: bool
    values: dict[str, Vec3]  # by ufbx's names for a material's maps
    textures: dict[str, int]


class File(Struct):
    name: bytes
    content: bytes


class Texture(File):
    layers: list[int]  # the textures with files that it is made of, which may be itself
    uv_name: str
    clamps: tuple[bool, bool]
    translation: Vec3
    rotation: Vec3
    scaling: Vec3
    rotation_pivot: Vec3
    scaling_pivot: Vec3
    swaps: bool


class Light(Struct):
    nodes: list[int]
    type: str
    color: Vec3
    intensity: float
    decay: int  # the power of the distance
    inner_angle: float  # of the whole cone
    outer_angle: float
    cast_light: bool


class Camera(Struct):
    nodes: list[int]
    fov: float
    ortho_height: float | None
    near: float
    far: float


class Clip(Struct):
    """A key is its time, and then its value."""

    name: str
    duration: float
    nodes: list[tuple[int, Doubles, Doubles, Doubles]]  # translations, rotations, scales
    percents: dict[int, Doubles]  # by the ids of blend channels


class Scene(Struct):
    """Only the counts, if either is over its limit."""

    error: str | None = None
    triangle_count: int = 0
    node_count: int = 0
    metres: float = 1.0  # in the file's unit
    is_from_blender: bool = False
    nodes: list[Node] = []
    meshes: list[Mesh | None] = []
    materials: list[Material] = []
    textures: list[Texture] = []
    embedded: list[File] = []
    lights: list[Light] = []
    cameras: list[Camera] = []
    targets: dict[int, int] = {}  # the node that each node's light or camera is aimed at
    clips: list[Clip] = []
    skipped: list[str] = []
    damage: list[str] = []
