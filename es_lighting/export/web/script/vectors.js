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
/** @type {(a: Matrix, b: Matrix) => Matrix} */
export const multiply = (a, b) => FOUR.flatMap((at) => transform(a, b.slice(4 * at, 4 * at + 4)));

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
