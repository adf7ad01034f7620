"""The most that es-lighting accepts. Input past a limit is refused before memory is spent on it."""

SCENE_FILE_BYTES = 32 * 2**20
MODEL_FILE_BYTES = 2**30
ARCHIVE_BYTES = 2**30  # unpacked, with any archives inside it
ARCHIVE_FILES = 20_000
SHADER_FILE_BYTES = 2**20
PICTURE_SIDE = 16_384
OBJECTS = 100_000
INSTANCES = 1_000_000  # meshes shown, by all objects and their models' nodes
NODES = 200_000  # in one model
DEPTH = 16_384  # of parents within parents
JOINTS = 4_096  # in one skin
JOINTS_PER_VERTEX = 8
MORPH_TARGETS = 512  # of one mesh
LIGHTS = 64
SHADOW_LIGHTS = 4
BOUNCES = 16
DETAIL = 1_024
TRIANGLES = 20_000_000
SHOWN_TRIANGLES = 10**9  # with every copy of a model's meshes; more would stall a GPU for a minute
# Products of a few such numbers must still fit the GPU's 32-bit floats.
MAGNITUDE = 1e12
