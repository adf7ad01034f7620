"""What a frame costs, as tables and sentences."""

from es_lighting.lab.cost.results import Cost, Work
from es_lighting.lab.report.text.formatting import counted
from es_lighting.lab.report.text.tables import Table, as_text


def cost_text(cost: Cost) -> str:
    return "\n\n".join(_work(cost))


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
