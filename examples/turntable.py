"""Writes an animation of a model turning: python turntable.py [MODEL] [OUTPUT]"""

import sys

import es_lighting as es

FRAMES = 36

model = sys.argv[1] if len(sys.argv) > 1 else "builtin:models/teapot.obj"
output = sys.argv[2] if len(sys.argv) > 2 else "turntable.gif"

scene = es.load_scene(model)
es.frame(scene)  # or the camera would fit itself to the model again in every frame

pictures = []
with es.Renderer((480, 360)) as renderer:
    for step in range(FRAMES):
        scene.objects[0].rotation = es.Rotation(degrees=360 * step / FRAMES)
        pictures.append(renderer.render(scene))

pictures[0].save(output, save_all=True, append_images=pictures[1:], duration=80, loop=0)
print(output)
