// Reads what packing.py wrote.

/** @param {string} base64 @returns {Promise<Description>} */
export async function unpack(base64) {
  const text = atob(base64);
  const packed = new Uint8Array(text.length);
  for (let at = 0; at < text.length; at++) packed[at] = text.charCodeAt(at);
  const stream = new Blob([packed]).stream().pipeThrough(new DecompressionStream("deflate"));
  const bytes = new Uint8Array(await new Response(stream).arrayBuffer());
  const end = bytes.indexOf(0);
  const stored = bytes.subarray(end + 1);

  // An entry to a line, each of which refers only to those before it.
  /** @type {any[]} */
  const entries = [];
  for (const line of new TextDecoder().decode(bytes.subarray(0, end)).split("\n")) {
    const entry = JSON.parse(line, (_, value) => (value?.$ >= 0 ? entries[value.$] : value));
    const data = entry.$bytes && stored.subarray(...entry.$bytes);
    if (!data) entries.push(entry);
    else if (entry.type === "picture") entries.push(await pictureOf(data));
    else if (entry.type === "float64") entries.push(new Float64Array(data.slice().buffer));
    else entries.push(numbersOf(data, entry));
  }
  return entries.at(-1);
}

/** Decodes with no colour conversion, bottom row first. @param {Uint8Array<ArrayBuffer>} file */
function pictureOf(file) {
  return createImageBitmap(new Blob([file]), {
    imageOrientation: "flipY",
    premultiplyAlpha: "none",
    colorSpaceConversion: "none",
  });
}

const ARRAYS = {
  float32: Float32Array,
  uint32: Uint32Array,
  uint16: Uint16Array,
  uint8: Uint8Array,
};

/**
 * Undoes the quantisation, delta coding by column, zigzag coding and byte planes of packing.py.
 * @param {Uint8Array} planes
 * @param {{type: keyof ARRAYS, columns: number, step: number}} layout
 */
function numbersOf(planes, { type, columns, step }) {
  const count = planes.length / 4;
  const steps = new Int32Array(count);
  for (let column = 0, from = 0; column < columns; column++) {
    for (let to = column, sum = 0; to < count; to += columns, from++) {
      let code = 0;
      for (let plane = 0; plane < 4; plane++) code |= planes[plane * count + from] << (8 * plane);
      sum = (sum + ((code >>> 1) ^ -(code & 1))) | 0;
      steps[to] = sum;
    }
  }
  if (!step) return new Float32Array(steps.buffer);
  const numbers = new ARRAYS[type](count);
  for (let at = 0; at < count; at++) numbers[at] = steps[at] * step;
  return numbers;
}
