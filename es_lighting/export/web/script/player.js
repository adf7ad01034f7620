// Turns frames into GL calls, as the renderer's player does.

import { Resources } from "./resources.js";
import { depthLayersOf, textureOf } from "./textures.js";
import { equals } from "./vectors.js";

export class Player {
  /** @type {DrawState | undefined} */
  #state;

  /** @param {WebGL2RenderingContext} gl */
  constructor(gl) {
    this.gl = gl;
    this.resources = new Resources(gl);
    gl.blendFunc(gl.ONE, gl.ONE_MINUS_SRC_ALPHA);
    gl.bindBufferBase(gl.UNIFORM_BUFFER, 0, gl.createBuffer());
  }

  /**
   * Draws the shadow passes now, and returns a function that draws the main pass.
   * @param {Frame} frame @returns {(target: import("./textures.js").RenderTarget) => void}
   */
  prepare({ layers = [], picture, background }) {
    const { gl } = this;
    for (const { maps, layer, pass } of layers) {
      const { framebuffers, lastPasses } = this.#depth(maps);
      const last = lastPasses[layer];
      if (
        last?.draws === pass.draws &&
        equals(last.uniforms.uVPMatrix, pass.uniforms.uVPMatrix)
      )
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
    const { gl, resources } = this;
    const program = resources.program(draw.program);
    const array = resources.vertexArray(draw.vertices, program);
    const samplers = Object.keys(draw.textures).filter((name) => program.uniforms.has(name));
    const textures = samplers.map((name) => this.#texture(draw.textures[name]));
    const values = [...program.uniforms].flatMap(([name, uniform]) => {
      const numbers =
        TEXTURE_UNITS[samplers.indexOf(name)] ?? draw.uniforms[name] ?? inherited[name];
      return numbers ? [{ uniform, numbers }] : [];
    });
    const { indices } = draw.vertices;
    const type = indices instanceof Uint16Array ? gl.UNSIGNED_SHORT : gl.UNSIGNED_INT;
    return () => {
      gl.useProgram(program.id);
      this.#apply(draw.state);
      for (const [at, { target, id }] of textures.entries()) {
        gl.activeTexture(gl.TEXTURE0 + at);
        gl.bindTexture(target, id);
      }
      for (const { uniform, numbers } of values) {
        if (uniform.lastValue !== numbers) uniform.set(numbers);
        uniform.lastValue = numbers;
      }
      gl.bindVertexArray(array);
      if (indices) gl.drawElementsInstanced(gl.TRIANGLES, indices.length, type, 0, draw.instances);
      else gl.drawArraysInstanced(gl.TRIANGLE_STRIP, 0, 4, draw.instances);
    };
  }

  /** @param {Draw["textures"][string]} data */
  #texture(data) {
    if ("id" in data) return data;
    if ("layers" in data) return this.#depth(data);
    return this.resources.cached(data, () => textureOf(this.gl, data));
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
