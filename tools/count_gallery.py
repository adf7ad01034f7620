"""Counts built-in scenes on each GPU's compiler, for the table in docs/cost.md."""

import doc_tables

import es_lighting as es
from es_lighting.analysis.cost.counting import cost
from es_lighting.analysis.cost.drivers.gpus import GPUS
from es_lighting.renderer.materials.variant import STAGES
from es_lighting.renderer.renderer import DEFAULT_SIZE

SCENES = ("ball", "multiple-lights", "shadows", "metal-roughness", "showpiece")


def counted(names: list[str]) -> str:
    rows = [("scene", "shading", *GPUS), ("---",) * (2 + len(GPUS))]
    for name in names:
        found = cost(es.load_scene(name), DEFAULT_SIZE, STAGES, list(GPUS), print)
        for stage in STAGES:
            cells = (
                f"{each.vertex_instructions} / {each.fragment_instructions}, "
                f"{each.frame_instructions / 1e6:.0f} M"
                for each in (found.gpus[gpu][stage] for gpu in GPUS)
            )
            rows.append((f"`{name}`", stage, *cells))
    return "".join(f"| {' | '.join(row)} |\n" for row in rows)


if __name__ == "__main__":
    doc_tables.run(__doc__, "cost.md", SCENES, counted)
