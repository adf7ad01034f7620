"""Transform feedback: a vertex shader's outputs go to a buffer, and nothing is drawn."""

from es_lighting.gles.api import gl
from es_lighting.gles.buffers import Buffer, VertexArray
from es_lighting.gles.objects import Owned


class Feedback(Owned):
    """An object of its own, so that a borrowed context's bindings stay as they are."""

    def __init__(self, owner: Owned, output: Buffer) -> None:
        super().__init__(owner)
        self.id = int(gl.glGenTransformFeedbacks(1))
        gl.glBindTransformFeedback(gl.GL_TRANSFORM_FEEDBACK, self.id)
        gl.glBindBufferBase(gl.GL_TRANSFORM_FEEDBACK_BUFFER, 0, output.id)
        gl.glBindBuffer(gl.GL_TRANSFORM_FEEDBACK_BUFFER, 0)
        gl.glBindTransformFeedback(gl.GL_TRANSFORM_FEEDBACK, 0)

    def capture(self, vertices: VertexArray, count: int, instances: int = 1) -> None:
        """Runs the program in use for so many vertices. A complete framebuffer must be bound."""
        gl.glBindVertexArray(vertices.id)
        gl.glBindTransformFeedback(gl.GL_TRANSFORM_FEEDBACK, self.id)
        gl.glEnable(gl.GL_RASTERIZER_DISCARD)
        gl.glBeginTransformFeedback(gl.GL_POINTS)
        gl.glDrawArraysInstanced(gl.GL_POINTS, 0, count, instances)
        gl.glEndTransformFeedback()
        gl.glDisable(gl.GL_RASTERIZER_DISCARD)
        gl.glBindTransformFeedback(gl.GL_TRANSFORM_FEEDBACK, 0)

    def _free(self) -> None:
        gl.glDeleteTransformFeedbacks(1, [self.id])
