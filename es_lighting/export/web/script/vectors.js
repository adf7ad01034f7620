// Vectors of three, and 4x4 matrices by columns, as plain arrays.

/** @type {(a: Vector, b: Vector, factor?: number) => Vector} */
export const add = (a, b, factor = 1) => a.map((part, at) => part + factor * b[at]);
/** @type {(a: Vector, b: Vector) => Vector} */
export const subtract = (a, b) => add(a, b, -1);
/** @type {(a: Vector, factor: number) => Vector} */
export const scale = (a, factor) => a.map((part) => part * factor);
/** @type {(a: Vector, b: Vector) => number} */
export const dot = (a, b) => a.reduce((sum, part, at) => sum + part * b[at], 0);
/** @type {(a: Vector, b: Vector) => Vector} */
export const cross = ([a, b, c], [x, y, z]) => [b * z - c * y, c * x - a * z, a * y - b * x];
/** @type {(a: Vector, b: Vector) => number} */
export const distance = (a, b) => Math.hypot(...subtract(a, b));
/** @type {(a: Vector) => Vector} */
export const normalize = (a) => scale(a, 1 / (Math.hypot(...a) || 1));
/** @type {(a: Vector, b: Vector) => boolean} */
export const equals = (a, b) => a.every((part, at) => part === b[at]);
/** @type {(value: number, low: number, high: number) => number} */
export const clamp = (value, low, high) => Math.min(Math.max(value, low), high);

export const DEGREE = Math.PI / 180;
const FOUR = [0, 1, 2, 3];

/** @type {(...rows: Vector[]) => Matrix} */
export const fromRows = (...rows) => FOUR.flatMap((column) => rows.map((row) => row[column]));
/** @type {(m: Matrix, v: Vector) => Vector} */
export const transform = (m, [x, y, z, w = 1]) =>
  FOUR.map((row) => m[row] * x + m[4 + row] * y + m[8 + row] * z + m[12 + row] * w);

/** @param {Matrix} a @param {Matrix} b @returns {Matrix} */
export function multiply(a, b) {
  const product = [];
  for (let at = 0; at < 16; at++) {
    const [row, column] = [at & 3, at & 12];
    let sum = 0;
    for (let k = 0; k < 4; k++) sum += a[4 * k + row] * b[column + k];
    product.push(sum);
  }
  return product;
}

/** Those of its upper left 3x3. @type {(m: Matrix) => Vector[]} */
export const columnsOf = (m) => [m.slice(0, 3), m.slice(4, 7), m.slice(8, 11)];
/** The first three, one after another. @type {(m: Matrix) => number[]} */
export const rowsOf = (m) => [0, 4, 8, 12, 1, 5, 9, 13, 2, 6, 10, 14].map((at) => m[at]);
/** The same transform, into a world with this origin. @type {(m: Matrix, origin: Vector) => Matrix} */
export const relativeTo = (m, origin) => m.map((part, at) => part - (origin[at - 12] ?? 0));

/** @param {Matrix} m */
export function isMirrored(m) {
  const [x, y, z] = columnsOf(m);
  return dot(cross(x, y), z) < 0;
}

/** The inverse transpose, scaled so that its longest column has length 1. @param {Matrix} m */
export function normalMatrixOf(m) {
  const [x, y, z] = columnsOf(m);
  const cofactors = [cross(y, z), cross(z, x), cross(x, y)];
  const longest = Math.max(...cofactors.map((column) => Math.hypot(...column))) || 1;
  const factor = (isMirrored(m) ? -1 : 1) / longest;
  return [...cofactors.flatMap((column) => [...scale(column, factor), 0]), 0, 0, 0, 1];
}

/** Scales, rotates by a unit quaternion, and translates. @type {(...parts: Vector[]) => Matrix} */
export const compose = (translation, [x, y, z, w], scales) => [
  ...scale([1 - 2 * (y * y + z * z), 2 * (x * y + z * w), 2 * (x * z - y * w), 0], scales[0]),
  ...scale([2 * (x * y - z * w), 1 - 2 * (x * x + z * z), 2 * (y * z + x * w), 0], scales[1]),
  ...scale([2 * (x * z + y * w), 2 * (y * z - x * w), 1 - 2 * (x * x + y * y), 0], scales[2]),
  ...translation,
  1,
];

/** Right, up and forward. @param {Vector} direction @param {Vector} worldUp */
export function basisFrom(direction, worldUp) {
  const forward = normalize(direction);
  const right = normalize(cross(forward, worldUp));
  return [right, cross(right, forward), forward];
}

/** @param {Vector} eye @param {Vector[]} axes */
export function viewMatrixFrom(eye, [right, up, forward]) {
  const rows = [right, up, scale(forward, -1)].map((axis) => [...axis, -dot(axis, eye)]);
  return fromRows(...rows, [0, 0, 0, 1]);
}

/** @type {(halfHeight: number, aspect: number, near: number, far: number) => Matrix} */
export const perspective = (halfHeight, aspect, near, far) =>
  fromRows(
    [1 / (halfHeight * aspect), 0, 0, 0],
    [0, 1 / halfHeight, 0, 0],
    [0, 0, (far + near) / (near - far), (2 * far * near) / (near - far)],
    [0, 0, -1, 0],
  );

/** @type {(halfHeight: number, aspect: number, near: number, far: number) => Matrix} */
export const orthographic = (halfHeight, aspect, near, far) =>
  fromRows(
    [1 / (halfHeight * aspect), 0, 0, 0],
    [0, 1 / halfHeight, 0, 0],
    [0, 0, 2 / (near - far), (far + near) / (near - far)],
    [0, 0, 0, 1],
  );
