"""Makes the README's animation: `compare --sweep light`, one way only to keep the file small."""

from pathlib import Path

from es_lighting.analysis.compare import run_comparison
from es_lighting.analysis.measure.sides import make_sides
from es_lighting.analysis.report.pictures.animations import encoded, frames_of
from es_lighting.files import make_folder, write_atomically
from es_lighting.formats.scenes.storage import SceneSource

PICTURE = Path(__file__).resolve().parent.parent / "docs" / "pictures" / "light-sweep.webp"
PANE = (280, 280)


def main() -> None:
    scene = SceneSource("ball", ("render.samples=4",)).load()
    with run_comparison(scene, PANE, make_sides(), ["light"]) as comparison:
        data = encoded(
            frames_of(comparison, comparison.result.sweeps[0]), "WEBP", step_ms=110, quality=79
        )
    make_folder(PICTURE.parent)
    write_atomically(PICTURE, data)
    print(f"{PICTURE}: {len(data):,} bytes")


if __name__ == "__main__":
    main()
