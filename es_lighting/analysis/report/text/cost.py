"""What a frame costs, as tables and sentences."""

from es_lighting.analysis.cost.drivers.gpus import GPUS
from es_lighting.analysis.cost.results import Cost, Work
from es_lighting.analysis.report.text.formatting import counted, roughly, times
from es_lighting.analysis.report.text.tables import Table, as_text

_FOOTNOTE = """\
Vertex, Binning and Fragment are the compiler's instructions for the largest shader, with each loop
once. Frame estimates all that the picture runs, with loops in full. Instructions are not
milliseconds: textures, memory traffic, shadow maps and the CPU's work are left out."""


def cost_text(cost: Cost) -> str:
    blocks = _work(cost)
    if cost.gpus:
        blocks += [_gpu_table(cost, name) for name in cost.gpus]
        blocks += [_FOOTNOTE, "\n".join(line for gpu in cost.gpus for line in verdict(cost, gpu))]
    return "\n\n".join(filter(None, blocks))


def verdict(cost: Cost, gpu: str) -> list[str]:
    counts, title = cost.gpus[gpu], GPUS[gpu].title
    lines = [
        f"On {title}, {shading} spills registers to memory, which costs more than is counted."
        for shading, each in counts.items()
        if each.spills
    ]
    if not {"per-vertex", "per-fragment"} <= counts.keys():
        return lines
    (fewer, cheaper), (more, costlier) = sorted(
        (counts[shading].frame_instructions, shading) for shading in ("per-vertex", "per-fragment")
    )
    if not fewer or round(more / fewer, 2) == 1:
        return [*lines, f"On {title}, both shadings run as many shader instructions at this size."]
    ratio = times(more / fewer).removesuffix("×")
    lines.append(
        f"On {title}, {costlier} runs {ratio} times the shader instructions of {cheaper} "
        "at this size."
    )
    if size := cost.break_even[gpu]:
        return [
            *lines,
            f"They break even at {size[0]}×{size[1]}; above that, per-vertex runs fewer.",
        ]
    return [*lines, "They do not break even at a larger size."]


def _gpu_table(cost: Cost, name: str) -> str:
    threads = "Waves" if name.startswith("adreno") else "Threads"
    head = (
        f"{name}, {cost.drivers[name]}",
        "Vertex",
        "Binning",
        "Fragment",
        threads,
        "Spills",
        "Frame",
    )
    rows: list[tuple[str, ...]] = [
        (
            shading,
            f"{each.vertex_instructions:,}",
            f"{each.binning_instructions:,}" if each.binning_instructions else "–",
            f"{each.fragment_instructions:,}",
            str(each.threads),
            str(each.spills),
            roughly(each.frame_instructions),
        )
        for shading, each in cost.gpus[name].items()
    ]
    return as_text(Table(head, rows))


def _work(cost: Cost) -> list[str]:
    head = "Shading", "Draws", "Vertices", "Fragments", "Lights at vertices", "at fragments"
    rows = [(shading, *_work_cells(work)) for shading, work in cost.shadings.items()]
    notes = ["Fragments include those that are shaded and then covered."]
    first = next(iter(cost.shadings.values()))
    if first.vertex_lights is None:
        notes.append("Stand-alone shaders do not say how many lights they work out.")
    if (maps := first.shadow_maps).draws:
        notes.append(
            f"When lights or objects move, shadow maps add up to {counted(maps.draws, 'draw')}, "
            f"{maps.vertices:,} vertices and {maps.fragments:,} fragments."
        )
    width, height = cost.size
    return [f"One frame at {width}×{height}", as_text(Table(head, rows)), "\n".join(notes)]


def _work_cells(work: Work) -> list[str]:
    counts = work.draws, work.vertices, work.fragments, work.vertex_lights, work.fragment_lights
    return ["–" if count is None else f"{count:,}" for count in counts]
