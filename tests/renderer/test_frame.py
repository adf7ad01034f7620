"""A frame is plain data, and what did not change in it is the same object."""

import subprocess
import sys

import es_lighting as es
from es_lighting.renderer.builder import FrameBuilder


def test_building_a_frame_loads_no_gl():
    script = """if True:
        import sys, es_lighting as es
        from es_lighting.renderer.builder import FrameBuilder
        frame = FrameBuilder().build(es.load_scene("showpiece"), (64, 64))
        assert len(frame.passes) > 1 and all(each.draws for each in frame.passes[-1:])
        assert "OpenGL" not in sys.modules
    """
    subprocess.run([sys.executable, "-c", script], check=True)


def test_moving_a_light_keeps_every_draw_and_the_other_lights_shadows():
    scene, builder = es.load_scene("shadows"), FrameBuilder()
    scene.render.lamps = False
    scene.lights.append(es.Light(type="point", position=(0, 3, 0)))
    *shadows, picture = builder.build(scene, (64, 64)).passes
    scene.lights[-1].position = (1, 3, 0)
    *later_shadows, later = builder.build(scene, (64, 64)).passes
    assert shadows and later_shadows == shadows
    assert later.draws == picture.draws
    assert [1, 3, 0] in later.uniforms["uPackedLightPosition"].tolist()
