// The GL objects of one context, each made once from the data that describes it.

/** @typedef {{set: (numbers: number[]) => void, lastValue?: number[]}} Uniform */
/** @typedef {{id: WebGLProgram, attributes: string[], uniforms: Map<string, Uniform>}} Program */

export class Resources {
  /** @type {WeakMap<object, any>} */
  #cache = new WeakMap();
  /** @type {WeakMap<object, any>} */
  #edges = new WeakMap();

  /** @param {WebGL2RenderingContext} gl */
  constructor(gl) {
    this.gl = gl;
  }

  /** @template T @param {object} data @param {() => T} make @returns {T} */
  cached(data, make) {
    if (!this.#cache.has(data)) this.#cache.set(data, make());
    return this.#cache.get(data);
  }

  /** @param {ProgramText} text */
  program(text) {
    return this.cached(text, () => link(this.gl, text));
  }

  /** @param {Vertices} vertices @param {Program} program */
  vertexArray(vertices, program) {
    const { gl } = this;
    const arrays = this.cached(vertices, () => new Map());
    if (arrays.has(program)) return arrays.get(program);
    const array = gl.createVertexArray();
    gl.bindVertexArray(array);
    for (const name of program.attributes.filter((each) => each in vertices.attributes)) {
      const { buffer, size, offset, stride, per_instance } = vertices.attributes[name];
      const location = gl.getAttribLocation(program.id, name);
      gl.bindBuffer(gl.ARRAY_BUFFER, this.buffer(buffer).id);
      gl.enableVertexAttribArray(location);
      gl.vertexAttribPointer(location, size, gl.FLOAT, false, 4 * stride, 4 * offset);
      gl.vertexAttribDivisor(location, Number(per_instance));
    }
    if (vertices.indices) {
      const target = gl.ELEMENT_ARRAY_BUFFER;
      gl.bindBuffer(target, this.buffer(vertices.indices, target).id);
    }
    arrays.set(program, array);
    return array;
  }

  /**
   * `holds` is for its writer, to note what was last put in it.
   * @param {BufferData} data @param {number} target @returns {{id: WebGLBuffer, holds?: object}}
   */
  buffer(data, target = this.gl.ARRAY_BUFFER) {
    const { gl } = this;
    return this.cached(data, () => {
      const id = gl.createBuffer();
      gl.bindBuffer(target, id);
      if ("capacity" in data) gl.bufferData(target, data.capacity, gl.DYNAMIC_COPY);
      else if (!("rows" in data)) gl.bufferData(target, data, gl.STATIC_DRAW);
      return { id };
    });
  }

  /** The same vertices, with each edge of their triangles once. @param {Vertices} vertices @returns {Vertices} */
  edges(vertices) {
    const triangles = /** @type {Numbers} */ (vertices.indices);
    const edges = this.#edges;
    if (!edges.has(triangles)) edges.set(triangles, edgesOf(triangles));
    if (!edges.has(vertices)) edges.set(vertices, { ...vertices, indices: edges.get(triangles) });
    return edges.get(vertices);
  }
}

/** @param {Numbers} triangles */
function edgesOf(triangles) {
  const keys = new BigUint64Array(triangles.length);
  const ends = new Uint32Array(keys.buffer);
  for (let at = 0; at < triangles.length; at++) {
    const [a, b] = [triangles[at], triangles[at % 3 === 2 ? at - 2 : at + 1]];
    [ends[2 * at], ends[2 * at + 1]] = a < b ? [a, b] : [b, a];
  }
  return new Uint32Array(keys.sort().filter((key, at) => key !== keys[at - 1]).buffer);
}

/** @param {WebGL2RenderingContext} gl @param {ProgramText} text @returns {Program} */
function link(gl, text) {
  const id = gl.createProgram();
  /** @type {[number, string][]} */
  const stages = [
    [gl.VERTEX_SHADER, text.vertex],
    [gl.FRAGMENT_SHADER, text.fragment],
  ];
  const shaders = stages.map(([stage, source]) => {
    const shader = gl.createShader(stage);
    if (!shader) throw new Error("The GPU's context was lost.");
    gl.shaderSource(shader, source);
    gl.compileShader(shader);
    gl.attachShader(id, shader);
    return shader;
  });
  if (text.captured.length) gl.transformFeedbackVaryings(id, text.captured, gl.INTERLEAVED_ATTRIBS);
  gl.linkProgram(id);
  if (!gl.getProgramParameter(id, gl.LINK_STATUS)) {
    const log =
      shaders.map((each) => gl.getShaderInfoLog(each)).join("") || gl.getProgramInfoLog(id);
    throw new Error(`This browser refuses one of the scene's shaders:\n${log}`);
  }
  /** @type {(count: number, describe: "getActiveAttrib" | "getActiveUniform") => WebGLActiveInfo[]} */
  const active = (count, describe) =>
    [...Array(gl.getProgramParameter(id, count)).keys()].flatMap(
      (at) => gl[describe](id, at) ?? [],
    );
  const uniforms = new Map();
  for (const each of active(gl.ACTIVE_UNIFORMS, "getActiveUniform")) {
    const location = gl.getUniformLocation(id, each.name);
    if (location)
      uniforms.set(each.name.replace(/\[0\]$/, ""), { set: setter(gl, location, each) });
  }
  const attributes = active(gl.ACTIVE_ATTRIBUTES, "getActiveAttrib").map((each) => each.name);
  return { id, attributes, uniforms };
}

/** @param {any} gl @param {WebGLUniformLocation} location @param {WebGLActiveInfo} uniform */
function setter(gl, location, { type, size }) {
  const kinds = /^(FLOAT|INT|UNSIGNED_INT|BOOL)(?:_VEC(\d)|_MAT((\d)(?:x(\d))?))?$/;
  const name =
    Object.keys(WebGL2RenderingContext).find((key) => kinds.test(key) && gl[key] === type) ?? "INT";
  const [, scalar, parts = "1", shape, columns, rows = columns] = name.match(kinds) ?? [];
  const letter = { FLOAT: "f", UNSIGNED_INT: "ui" }[scalar] ?? "i";
  const count = size * (shape ? Number(columns) * Number(rows) : Number(parts));
  /** @param {number[]} numbers */
  return (numbers) => {
    if (!shape) return gl[`uniform${parts}${letter}v`](location, numbers.slice(0, count));
    // As GLSL's mat3() does.
    const kept =
      count === 9 && numbers.length === 16 ? numbers.filter((_, at) => at % 4 < 3) : numbers;
    return gl[`uniformMatrix${shape}fv`](location, false, kept.slice(0, count));
  };
}
