"""A model turns, full screen: python kiosk.py [MODEL]

Tap it to stop or start it, tap beside it for another background, and drag to look around it.
"""

import itertools
import sys

import es_lighting as es

DEGREES_A_SECOND = 30

model = sys.argv[1] if len(sys.argv) > 1 else "builtin:models/teapot.obj"
scene = es.load_scene(model)
scene.objects[0].rotation = turn = es.Rotation()
es.frame(scene)  # a camera that holds the model however it turns
backgrounds = itertools.cycle(["#12305a", "#d8d2c4", "#292929"])
is_turning, last_frame = True, 0.0


def on_frame(scene: es.Scene, seconds: float) -> None:
    global last_frame
    if is_turning:
        turn.degrees += DEGREES_A_SECOND * (seconds - last_frame)
    last_frame = seconds


def on_click(scene: es.Scene, hit: es.Hit | None) -> None:
    global is_turning
    if hit:
        is_turning = not is_turning
    else:
        scene.render.background = next(backgrounds)


es.view(scene, controls=False, fullscreen=True, on_frame=on_frame, on_click=on_click)
