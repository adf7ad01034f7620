"""Buffer views compressed with meshoptimizer."""

from es_lighting.formats.gltf.decoders import decoder
from es_lighting.formats.gltf.schema import MeshoptView
from es_lighting.formats.models.context import LoadContext


def unpacked(data: memoryview, packed: MeshoptView, index: int, context: LoadContext) -> memoryview:
    meshopt = decoder("meshopt", context)
    try:
        rows = meshopt.decode_gltf_buffer(
            bytes(data), packed.count, packed.byte_stride, packed.mode, packed.filter
        )
    except (ValueError, RuntimeError) as error:
        raise context.error(f"the meshopt data of buffer view {index} is damaged") from error
    return memoryview(rows.reshape(-1).view("u1").data)
