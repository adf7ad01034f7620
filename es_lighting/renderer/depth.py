"""How far along the view each pixel's surface lies."""

import numpy as np

from es_lighting.gles.buffers import VertexArray
from es_lighting.gles.framebuffers import Canvas
from es_lighting.gles.objects import Owned
from es_lighting.gles.passes import DrawState
from es_lighting.gles.textures import DepthTexture, Size
from es_lighting.meshes.mesh import Floats
from es_lighting.renderer.glsl import program_text
from es_lighting.renderer.play.resources import Resources
from es_lighting.scene.types import Camera


class DepthReader(Owned):
    """A frame is drawn to `canvas` as to any other, so masks and users' shaders count."""

    def __init__(self, resources: Resources, size: Size) -> None:
        super().__init__(resources)
        self._text = program_text("passes/screen.vert", "passes/depth-bytes.frag")
        self._program = resources.program(self._text)
        self._screen = VertexArray(self, {})
        self._depth = DepthTexture(self, size)
        self.canvas = Canvas(self, size, kept_depth=self._depth)
        self._bytes = Canvas(self, size)

    def distances(self, camera: Camera) -> Floats:
        """Rows from the top, with infinity where nothing was drawn."""
        with self._bytes.render_pass(clear=(0, 0, 0)) as into:
            into.use(self._program, DrawState(depth_test=False), [self._depth])
            self._screen.draw()
        depth = self._bytes.read().view("<f4")[..., 0].astype(np.float64)
        if camera.ortho_height is None:
            distances = 1 / ((1 - depth) / camera.near + depth / camera.far)
        else:
            distances = (1 - depth) * camera.near + depth * camera.far
        return np.where(depth < 1, distances, np.inf).astype(np.float32)
