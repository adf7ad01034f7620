// Turns frames into GL calls, as the renderer's player does.

import { Resources } from "./resources.js";
import { dataLayersOf, depthLayersOf, textureOf } from "./textures.js";
import { equals } from "./vectors.js";

/** @typedef {import("./motion.js").Pose} Pose */

export class Player {
  /** @type {DrawState | undefined} */
  #state;
  #convention = "";

  /** @param {WebGL2RenderingContext} gl */
  constructor(gl) {
    this.gl = gl;
    this.resources = new Resources(gl);
    // Metal's flat varyings come from the first vertex. For the last, it rewrites index buffers.
    this.provokingVertex = gl.getExtension("WEBGL_provoking_vertex");
    gl.blendFunc(gl.ONE, gl.ONE_MINUS_SRC_ALPHA);
    gl.bindBufferBase(gl.UNIFORM_BUFFER, 0, gl.createBuffer());
  }

  /**
   * Deforms meshes and draws the shadow passes now, and returns a function that draws the main pass.
   * @param {Frame} frame @returns {(target: import("./textures.js").RenderTarget) => void}
   */
  prepare({ layers = [], feedback, pose, picture, background }) {
    const { gl } = this;
    if (pose) this.#deform(feedback, pose);
    for (const { maps, layer, pass } of layers) {
      const { framebuffers, lastPasses } = this.#depth(maps);
      const last = lastPasses[layer];
      if (last?.draws === pass.draws && equals(last.uniforms.uVPMatrix, pass.uniforms.uVPMatrix))
        continue;
      const drawCasters = this.preparePass(pass);
      this.clear(framebuffers[layer], [maps.side, maps.side]);
      drawCasters();
      lastPasses[layer] = pass;
    }
    if (picture.block) gl.bufferData(gl.UNIFORM_BUFFER, picture.block, gl.DYNAMIC_DRAW);
    const drawPicture = this.preparePass(picture);
    return (target) => {
      this.clear(target.framebuffer, target.size, background);
      drawPicture();
      target.resolve();
    };
  }

  /**
   * The positions of a side's meshes, with the deformed ones read back from the GPU.
   * @param {Side} side @param {Pose} pose @returns {import("./framing.js").Positions[]}
   */
  posedMeshes({ frames, wireframe }, pose) {
    const { gl } = this;
    const { feedback } = frames[0].highp.visible;
    this.#deform(feedback, pose);
    /** @type {Map<BufferData, Float32Array>} */
    const read = new Map();
    for (const { output } of feedback) {
      const numbers = new Float32Array(output.capacity / 4);
      gl.bindBuffer(gl.ARRAY_BUFFER, this.resources.buffer(output).id);
      gl.getBufferSubData(gl.ARRAY_BUFFER, 0, numbers);
      read.set(output, numbers);
    }
    return wireframe.map(({ moving, vertices: { attributes, indices } }) => {
      const { buffer, offset, stride } = attributes.aPosition;
      return {
        rows: moving?.rows ?? [],
        numbers: read.get(buffer) ?? /** @type {Numbers} */ (buffer),
        offset,
        stride: stride || 3,
        indices: /** @type {Numbers} */ (indices),
      };
    });
  }

  /** @param {FeedbackPass[]} passes @param {Pose} pose */
  #deform(passes, pose) {
    const { gl } = this;
    for (const { draw, vertices, output, deformation } of passes) {
      const buffer = this.resources.buffer(output);
      if (buffer.holds === pose) continue;
      buffer.holds = pose;
      const poses = /** @type {DataTexture | undefined} */ (draw.textures.sPoses);
      if (poses) this.#data(poses).write(pose.texels(deformation, poses.texels.length));
      this.#prepareInputs(draw, draw.vertices, {})();
      gl.bindFramebuffer(gl.FRAMEBUFFER, null);
      gl.bindBuffer(gl.ARRAY_BUFFER, null); // WebGL refuses to write a buffer that is bound elsewhere
      gl.bindBufferBase(gl.TRANSFORM_FEEDBACK_BUFFER, 0, buffer.id);
      gl.enable(gl.RASTERIZER_DISCARD);
      gl.beginTransformFeedback(gl.POINTS);
      gl.drawArraysInstanced(gl.POINTS, 0, vertices, draw.instances);
      gl.endTransformFeedback();
      gl.disable(gl.RASTERIZER_DISCARD);
      gl.bindBufferBase(gl.TRANSFORM_FEEDBACK_BUFFER, 0, null);
    }
  }

  /** @param {WebGLFramebuffer | null} framebuffer @param {Size} size @param {Vector} color */
  clear(framebuffer, size, [red, green, blue] = [0, 0, 0]) {
    const { gl } = this;
    gl.bindFramebuffer(gl.FRAMEBUFFER, framebuffer);
    gl.viewport(0, 0, ...size);
    gl.depthMask(true);
    gl.colorMask(true, true, true, true);
    this.#state = undefined;
    gl.clearColor(red, green, blue, 1);
    gl.clear(gl.COLOR_BUFFER_BIT | gl.DEPTH_BUFFER_BIT);
  }

  /** Compiles, uploads and looks up now, and returns a function that only draws. @param {Pass} pass */
  preparePass(pass) {
    const calls = pass.draws.map((draw) => this.#prepareDraw(draw, pass.uniforms));
    return () => {
      for (const call of calls) call();
    };
  }

  /** @param {Draw} draw @param {Uniforms} inherited */
  #prepareDraw(draw, inherited) {
    const { gl, resources, provokingVertex } = this;
    const { moving, records, instances, isWireframe } = draw;
    const vertices = isWireframe ? resources.edges(draw.vertices) : draw.vertices;
    const bindInputs = this.#prepareInputs(draw, vertices, inherited);
    const stream = moving && resources.buffer(moving);
    const { indices } = vertices;
    const mode = isWireframe ? gl.LINES : gl.TRIANGLES;
    const type = indices instanceof Uint16Array ? gl.UNSIGNED_SHORT : gl.UNSIGNED_INT;
    const convention = `${draw.program.needsLastVertex ? "LAST" : "FIRST"}_VERTEX_CONVENTION_WEBGL`;
    return () => {
      if (stream && records && stream.holds !== records) {
        gl.bindBuffer(gl.ARRAY_BUFFER, stream.id);
        gl.bufferData(gl.ARRAY_BUFFER, records, gl.DYNAMIC_DRAW);
        stream.holds = records;
      }
      if (convention !== this.#convention) {
        provokingVertex?.provokingVertexWEBGL(provokingVertex[convention]);
        this.#convention = convention;
      }
      bindInputs();
      this.#apply(draw.state);
      if (indices) gl.drawElementsInstanced(mode, indices.length, type, 0, instances);
      else gl.drawArraysInstanced(gl.TRIANGLE_STRIP, 0, 4, instances);
    };
  }

  /** @param {Draw} draw @param {Vertices} vertices @param {Uniforms} inherited */
  #prepareInputs(draw, vertices, inherited) {
    const { gl, resources } = this;
    const program = resources.program(draw.program);
    const array = resources.vertexArray(vertices, program);
    const samplers = Object.keys(draw.textures).filter((name) => program.uniforms.has(name));
    const textures = samplers.map((name) => this.#texture(draw.textures[name]));
    const values = [...program.uniforms].flatMap(([name, uniform]) => {
      const numbers =
        TEXTURE_UNITS[samplers.indexOf(name)] ?? draw.uniforms[name] ?? inherited[name];
      return numbers?.length ? [{ uniform, numbers }] : [];
    });
    return () => {
      gl.useProgram(program.id);
      for (const [at, { target, id }] of textures.entries()) {
        gl.activeTexture(gl.TEXTURE0 + at);
        gl.bindTexture(target, id);
      }
      for (const { uniform, numbers } of values) {
        if (uniform.lastValue !== numbers) uniform.set(numbers);
        uniform.lastValue = numbers;
      }
      gl.bindVertexArray(array);
    };
  }

  /** @param {Draw["textures"][string]} data */
  #texture(data) {
    if ("id" in data) return data;
    if ("texels" in data) return this.#data(data);
    if ("layers" in data) return this.#depth(data);
    return this.resources.cached(data, () => textureOf(this.gl, data));
  }

  /** @param {DataTexture} data */
  #data(data) {
    return this.resources.cached(data, () => dataLayersOf(this.gl, data));
  }

  /** @param {DepthMaps} maps */
  #depth(maps) {
    return this.resources.cached(maps, () => depthLayersOf(this.gl, maps));
  }

  /** @param {DrawState} state */
  #apply(state) {
    if (state === this.#state) return;
    this.#state = state;
    const { gl } = this;
    /** @type {(capability: number, on: unknown) => void} */
    const set = (capability, on) => (on ? gl.enable(capability) : gl.disable(capability));
    set(gl.DEPTH_TEST, state.depth_test);
    set(gl.CULL_FACE, state.cull);
    set(gl.BLEND, state.blend);
    set(gl.POLYGON_OFFSET_FILL, state.depth_offset);
    gl.depthMask(state.depth_write);
    gl.cullFace(state.cull === "front" ? gl.FRONT : gl.BACK);
    gl.frontFace(state.clockwise ? gl.CW : gl.CCW);
    gl.polygonOffset(state.depth_offset, 4);
    const [red, green, blue, alpha] = [..."rgba"].map((channel) => state.write.includes(channel));
    gl.colorMask(red, green, blue, alpha);
  }
}

const TEXTURE_UNITS = [...Array(32).keys()].map((at) => [at]);
