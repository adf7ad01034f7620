"""Counts built-in scenes on each GPU's compiler, for the table in docs/cost.md."""

import argparse
import re
from pathlib import Path

import es_lighting as es
from es_lighting.files import write_atomically
from es_lighting.lab.cost.counting import cost
from es_lighting.lab.cost.drivers.gpus import GPUS
from es_lighting.renderer.materials.variant import STAGES
from es_lighting.renderer.renderer import DEFAULT_SIZE

PAGE = Path(__file__).resolve().parent.parent / "docs" / "cost.md"
SCENES = ("ball", "multiple-lights", "shadows", "metal-roughness", "showpiece")
TABLE = re.compile(r"(?<=<!-- table -->\n).*?(?=<!-- end -->)", re.DOTALL)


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


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("scenes", nargs="*", default=list(SCENES), metavar="SCENE")
    parser.add_argument("--write", action="store_true", help=f"put the table in {PAGE.name}")
    args = parser.parse_args()
    text = counted(args.scenes)
    print(text, end="")
    if args.write:
        write_atomically(PAGE, TABLE.sub(lambda _: text, PAGE.read_text("utf-8")).encode())


if __name__ == "__main__":
    main()
