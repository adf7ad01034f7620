// Textures and render targets. They mirror gles/textures.py and gles/framebuffers.py.

/** @typedef {{target: number, id: WebGLTexture}} Texture */

/** @param {WebGL2RenderingContext} gl @param {TextureData} data @returns {Texture} */
export function textureOf(gl, { wraps, filters, srgb, pictures, levels }) {
  const [colors, alpha] = pictures;
  const packed = alpha && withAlpha(gl, colors, alpha);
  const target = levels[0]?.faces.length === 6 ? gl.TEXTURE_CUBE_MAP : gl.TEXTURE_2D;
  const wrapModes = { repeat: gl.REPEAT, clamp: gl.CLAMP_TO_EDGE, mirror: gl.MIRRORED_REPEAT };
  const [MIN_FILTER, MAG_FILTER] = filters.map((name) => gl[name]);
  const [WRAP_S, WRAP_T] = wraps.map((name) => wrapModes[name]);
  const texture = newTexture(gl, target, { MIN_FILTER, MAG_FILTER, WRAP_S, WRAP_T });

  const floats = levels[0]?.faces[0] instanceof Uint16Array;
  const storage = floats ? gl.RGBA16F : srgb ? gl.SRGB8_ALPHA8 : gl.RGBA8;
  const type = floats ? gl.HALF_FLOAT : gl.UNSIGNED_BYTE;
  const [width, height] = colors ? [colors.width, colors.height] : levels[0].size;
  const maxSize = gl.getParameter(gl.MAX_TEXTURE_SIZE);
  if (Math.max(width, height) > maxSize) {
    throw new Error(
      `A map is ${width}×${height}, and this GPU takes ${maxSize} a side. Scale it down.`,
    );
  }
  const generate = levels.length < 2 && !floats && filters[0].includes("MIPMAP");
  const count = generate ? 32 - Math.clz32(Math.max(width, height)) : levels.length || 1;
  gl.texStorage2D(target, count, storage, width, height);
  if (packed) gl.texSubImage2D(target, 0, 0, 0, width, height, gl.RGBA, type, packed);
  else if (colors) gl.texSubImage2D(target, 0, 0, 0, gl.RGBA, type, colors);
  for (const [level, { size, faces }] of levels.entries()) {
    for (const [face, pixels] of faces.entries()) {
      const part = faces.length > 1 ? gl.TEXTURE_CUBE_MAP_POSITIVE_X + face : target;
      gl.texSubImage2D(part, level, 0, 0, size[0], size[1], gl.RGBA, type, pixels);
    }
  }
  if (generate) gl.generateMipmap(target);
  return texture;
}

/** @param {WebGL2RenderingContext} gl @param {DepthMaps} maps */
export function depthLayersOf(gl, { side, layers }) {
  const texture = newTexture(gl, gl.TEXTURE_2D_ARRAY, {
    MIN_FILTER: gl.LINEAR,
    MAG_FILTER: gl.LINEAR,
    WRAP_S: gl.CLAMP_TO_EDGE,
    WRAP_T: gl.CLAMP_TO_EDGE,
    COMPARE_MODE: gl.COMPARE_REF_TO_TEXTURE,
    COMPARE_FUNC: gl.LEQUAL,
  });
  gl.texStorage3D(texture.target, 1, gl.DEPTH_COMPONENT24, side, side, layers);
  const framebuffers = [...Array(layers).keys()].map((layer) => {
    const framebuffer = newFramebuffer(gl);
    gl.framebufferTextureLayer(gl.FRAMEBUFFER, gl.DEPTH_ATTACHMENT, texture.id, 0, layer);
    return framebuffer;
  });
  return { ...texture, framebuffers, lastPasses: /** @type {Pass[]} */ ([]) };
}

/**
 * A long array of vec4s for texelFetch, in rows and layers of `side`.
 * @param {WebGL2RenderingContext} gl @param {DataTexture} data
 */
export function dataLayersOf(gl, { texels, side }) {
  const target = gl.TEXTURE_2D_ARRAY;
  const texture = newTexture(gl, target, { MIN_FILTER: gl.NEAREST, MAG_FILTER: gl.NEAREST });
  const rows = Math.ceil(texels.length / 4 / side);
  const [width, height] = [texels.length / 4, rows].map((count) => Math.min(count, side));
  const layers = Math.ceil(rows / side);
  gl.texStorage3D(target, 1, gl.RGBA32F, width, height, layers);
  /** @param {Float32Array} numbers */
  const write = (numbers) => {
    const padded = new Float32Array(4 * width * height * layers);
    padded.set(numbers);
    gl.bindTexture(target, texture.id);
    gl.texSubImage3D(target, 0, 0, 0, 0, width, height, layers, gl.RGBA, gl.FLOAT, padded);
  };
  write(texels);
  return { ...texture, write };
}

/** A colour texture to draw into, with depth, and with MSAA if asked. */
export class RenderTarget {
  /** @type {WebGLRenderbuffer[]} */
  #renderbuffers = [];

  /** @param {WebGL2RenderingContext} gl @param {Size} size @param {number} samples */
  constructor(gl, size, samples) {
    this.gl = gl;
    this.size = size;
    this.samples = samples;
    this.texture = newTexture(gl, gl.TEXTURE_2D, {
      MIN_FILTER: gl.NEAREST,
      MAG_FILTER: gl.NEAREST,
    });
    gl.texStorage2D(gl.TEXTURE_2D, 1, gl.RGBA8, ...size);
    this.resolved = newFramebuffer(gl);
    gl.framebufferTexture2D(
      gl.FRAMEBUFFER,
      gl.COLOR_ATTACHMENT0,
      gl.TEXTURE_2D,
      this.texture.id,
      0,
    );
    this.framebuffer = samples > 1 ? newFramebuffer(gl) : this.resolved;
    this.transientAttachments =
      samples > 1 ? [gl.DEPTH_ATTACHMENT, gl.COLOR_ATTACHMENT0] : [gl.DEPTH_ATTACHMENT];
    const sampleCount = samples > 1 ? Math.min(samples, gl.getParameter(gl.MAX_SAMPLES)) : 0;
    for (const attachment of this.transientAttachments) {
      const buffer = gl.createRenderbuffer();
      const storage = attachment === gl.DEPTH_ATTACHMENT ? gl.DEPTH_COMPONENT24 : gl.RGBA8;
      gl.bindRenderbuffer(gl.RENDERBUFFER, buffer);
      gl.renderbufferStorageMultisample(gl.RENDERBUFFER, sampleCount, storage, ...size);
      gl.framebufferRenderbuffer(gl.FRAMEBUFFER, attachment, gl.RENDERBUFFER, buffer);
      this.#renderbuffers.push(buffer);
    }
    if (gl.checkFramebufferStatus(gl.FRAMEBUFFER) !== gl.FRAMEBUFFER_COMPLETE) {
      this.free();
      throw new Error(`This GPU cannot draw a picture of ${size.join("×")}.`);
    }
  }

  /** Ends a pass, sparing a tile-based GPU from writing out what is no longer needed. */
  resolve() {
    const { gl, size } = this;
    if (this.framebuffer !== this.resolved) {
      gl.bindFramebuffer(gl.DRAW_FRAMEBUFFER, this.resolved);
      gl.blitFramebuffer(0, 0, ...size, 0, 0, ...size, gl.COLOR_BUFFER_BIT, gl.NEAREST);
      gl.bindFramebuffer(gl.FRAMEBUFFER, this.framebuffer);
    }
    gl.invalidateFramebuffer(gl.FRAMEBUFFER, this.transientAttachments);
  }

  /** RGBA, once the GPU has drawn it. @param {Size} size */
  read(size = this.size) {
    const { gl } = this;
    const pixels = new Uint8Array(4 * size[0] * size[1]);
    gl.bindFramebuffer(gl.FRAMEBUFFER, this.resolved);
    gl.readPixels(0, 0, ...size, gl.RGBA, gl.UNSIGNED_BYTE, pixels);
    return pixels;
  }

  free() {
    const { gl } = this;
    for (const buffer of this.#renderbuffers) gl.deleteRenderbuffer(buffer);
    for (const each of [this.framebuffer, this.resolved]) gl.deleteFramebuffer(each);
    gl.deleteTexture(this.texture.id);
  }
}

/** @param {WebGL2RenderingContext} gl @param {ImageBitmap} colors @param {ImageBitmap} alpha */
function withAlpha(gl, colors, alpha) {
  const target = new RenderTarget(gl, [colors.width, colors.height], 1);
  const [pixels, grey] = [colors, alpha].map((picture) => {
    gl.texSubImage2D(gl.TEXTURE_2D, 0, 0, 0, gl.RGBA, gl.UNSIGNED_BYTE, picture);
    return target.read();
  });
  target.free();
  for (let at = 0; at < pixels.length; at += 4) pixels[at + 3] = grey[at];
  return pixels;
}

/** @param {any} gl @param {number} target @param {Record<string, number>} parameters */
function newTexture(gl, target, parameters) {
  /** @type {Texture} */
  const texture = { target, id: gl.createTexture() };
  gl.bindTexture(target, texture.id);
  for (const [name, value] of Object.entries(parameters)) {
    gl.texParameteri(target, gl[`TEXTURE_${name}`], value);
  }
  return texture;
}

/** @param {WebGL2RenderingContext} gl */
function newFramebuffer(gl) {
  const framebuffer = gl.createFramebuffer();
  gl.bindFramebuffer(gl.FRAMEBUFFER, framebuffer);
  return framebuffer;
}
