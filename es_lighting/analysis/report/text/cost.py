"""What a frame costs, as tables and sentences."""

from collections.abc import Iterator, Sequence

from es_lighting.analysis.cost.counting import may_reach
from es_lighting.analysis.cost.drivers.gpus import GPUS
from es_lighting.analysis.cost.results import Cost, Instructions, Work
from es_lighting.analysis.report.text.formatting import (
    counted,
    milliseconds,
    roughly,
    times,
    wrapped,
)
from es_lighting.analysis.report.text.tables import Table, as_text
from es_lighting.renderer.materials.variant import STAGES

_BEST_CASE = (
    "These are best cases: in published runs on a Pi 5, real frames took 2.5 to 26 times as long."
)
_FOOTNOTE = (
    "The first columns count the instructions of the largest shader, with each loop once. "
    "Frame estimates all that the picture and its deforming run, with loops in full. It leaves out "
    "textures, memory traffic, shadow maps and the CPU's work. The shader work in `compare` is a "
    "rougher count, at flat rates, and is often lower."
)


def cost_text(cost: Cost, fps: float | None = None, notes: Sequence[str] = ()) -> str:
    verdicts = [
        "\n".join([*_frame_rate(cost, gpu, fps), *_ranking(cost, gpu)]) for gpu in cost.gpus
    ]
    verdicts += [_BEST_CASE] * any(GPUS[gpu].peak_rate for gpu in cost.gpus)
    blocks = [*(verdicts or [_without_gpu(cost)]), *_work(cost, notes)]
    if cost.gpus:
        blocks += [*(_gpu_table(cost, name) for name in cost.gpus), wrapped(_FOOTNOTE)]
    return "\n\n".join(filter(None, blocks))


def _without_gpu(cost: Cost) -> str:
    hint = "Add --gpu pi4 for a best-case frame time."
    if not set(STAGES) <= cost.shadings.keys():
        return hint
    (fewer, cheaper), (more, costlier) = sorted(
        ((work.vertex_lights or 0) + (work.fragment_lights or 0), shading)
        for shading, work in cost.shadings.items()
        if shading in STAGES
    )
    if not fewer or fewer == more:
        return hint
    ratio = times(more / fewer).removesuffix("×")
    return f"{costlier.capitalize()} works out a light {ratio} times as often as {cheaper}.\n{hint}"


def _frame_rate(cost: Cost, gpu: str, fps: float | None) -> Iterator[str]:
    counts, title = cost.gpus[gpu], GPUS[gpu].title
    if GPUS[gpu].peak_rate is None:
        if fps:
            yield f"The peak rate of {title} is not known, so its frame rate cannot be judged."
        return
    best = {
        name: f"{name} ({milliseconds(each.best_case_ms or 0)})" for name, each in counts.items()
    }
    if fps is None:
        cases = (f"{milliseconds(each.best_case_ms or 0)} {name}" for name, each in counts.items())
        yield f"On {title}, a frame takes at least {_joined(list(cases))}."
        return
    may, cannot = (
        _joined([best[name] for name, each in counts.items() if may_reach(each, fps) is answer])
        for answer in (True, False)
    )
    rate = f"{fps:g} frames a second, which allows {milliseconds(1000 / fps)} a frame"
    yield f"On {title}, {may or cannot} {'may' if may else 'cannot'} reach {rate}."
    if may and cannot:
        yield f"{cannot.capitalize()} cannot reach it."


def _joined(phrases: list[str]) -> str:
    return " and ".join(filter(None, [", ".join(phrases[:-1]), *phrases[-1:]]))


def _ranking(cost: Cost, gpu: str) -> list[str]:
    counts, title = cost.gpus[gpu], GPUS[gpu].title
    lines = [
        f"On {title}, {shading} spills registers to memory, which costs more than is counted."
        for shading, each in counts.items()
        if each.spills
    ]
    if not set(STAGES) <= counts.keys():
        return lines
    (fewer, cheaper), (more, costlier) = sorted(
        (counts[shading].frame_instructions, shading) for shading in STAGES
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
    columns = [_gpu_cells(name, each) for each in cost.gpus[name].values()]
    shown = [head for head in columns[0] if any(cells[head] for cells in columns)]
    rows: list[tuple[str, ...]] = [
        (shading, *(cells[head] or "–" for head in shown))
        for shading, cells in zip(cost.gpus[name], columns, strict=True)
    ]
    return as_text(Table((f"{name}, {cost.drivers[name]}", *shown), rows))


def _gpu_cells(gpu: str, counts: Instructions) -> dict[str, str]:
    """Empty where the GPU or the scene has no such thing."""
    return {
        "Deform": f"{counts.deform_instructions:,}" * bool(counts.deform_instructions),
        "Vertex": f"{counts.vertex_instructions:,}",
        "Binning": f"{counts.binning_instructions:,}" * bool(counts.binning_instructions),
        "Fragment": f"{counts.fragment_instructions:,}",
        "Waves" if gpu.startswith("adreno") else "Threads": str(counts.threads),
        "Spills": str(counts.spills),
        "Frame": roughly(counts.frame_instructions),
        "Best case": "" if counts.best_case_ms is None else milliseconds(counts.best_case_ms),
    }


def _work(cost: Cost, more_notes: Sequence[str]) -> list[str]:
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
    if (deforming := first.deforming).draws:
        notes.append(
            f"When the pose changes, deforming adds {counted(deforming.draws, 'draw')} and "
            f"{deforming.vertices:,} vertices."
        )
    width, height = cost.size
    return [
        f"One frame at {width}×{height}",
        as_text(Table(head, rows)),
        "\n".join(map(wrapped, [*notes, *more_notes])),
    ]


def _work_cells(work: Work) -> list[str]:
    counts = work.draws, work.vertices, work.fragments, work.vertex_lights, work.fragment_lights
    return ["–" if count is None else f"{count:,}" for count in counts]
