"""Buffer views packed by meshoptimizer."""

from es_lighting.formats.gltf.decoders import decoder
from es_lighting.formats.gltf.schema import PackedView
from es_lighting.formats.models.reading import Reading


def unpacked(data: memoryview, packed: PackedView, index: int, reading: Reading) -> memoryview:
    meshopt = decoder("meshopt", reading)
    try:
        rows = meshopt.decode_gltf_buffer(
            bytes(data), packed.count, packed.byte_stride, packed.mode, packed.filter
        )
    except (ValueError, RuntimeError) as error:
        raise reading.broken(f"the meshopt data of buffer view {index} is damaged") from error
    return memoryview(rows.reshape(-1).view("u1").data)
