// Bounding boxes and spheres. They mirror scene/placement.py.

import { columnsOf, distance, dot, transform } from "./vectors.js";

const AXES = [0, 1, 2];

/** @param {Matrix} matrix @param {Bounds} bounds @returns {Bounds} */
export function transformedBounds(matrix, { centre, half_size, radius }) {
  const columns = columnsOf(matrix);
  const products = columns.map((a) => columns.map((b) => Math.abs(dot(a, b))));
  const stretch = Math.sqrt(Math.max(...products.map(([a, b, c]) => a + b + c)));
  const bySphere = stretch && radius * stretch;
  const byBox = Math.sqrt(
    dot(
      half_size,
      products.map((row) => dot(row, half_size)),
    ),
  );
  const across = AXES.map((axis) => columns.map((column) => Math.abs(column[axis])));
  return {
    centre: transform(matrix, centre).slice(0, 3),
    half_size: across.map((row) => Math.min(dot(row, half_size), bySphere)),
    radius: Math.min(bySphere, byBox),
  };
}

/** @param {Bounds[]} parts @returns {Bounds} */
export function boundsAround(parts) {
  const [low, high] = [Infinity, -Infinity].map((start) => [start, start, start]);
  for (const { centre, half_size } of parts) {
    for (const axis of AXES) {
      low[axis] = Math.min(low[axis], centre[axis] - half_size[axis]);
      high[axis] = Math.max(high[axis], centre[axis] + half_size[axis]);
    }
  }
  const centre = AXES.map((axis) => (low[axis] + high[axis]) / 2);
  const half_size = AXES.map((axis) => (high[axis] - low[axis]) / 2);
  const bySpheres = parts.reduce(
    (most, part) => Math.max(most, distance(part.centre, centre) + part.radius),
    0,
  );
  return { centre, half_size, radius: Math.min(bySpheres, Math.hypot(...half_size)) || 1 };
}

/** The largest dot product of a point inside with `direction`. @param {Bounds} bounds @param {Vector} direction */
export function reachOf({ centre, half_size, radius }, direction) {
  const byBox = dot(half_size, direction.map(Math.abs));
  return dot(centre, direction) + Math.min(byBox, radius * Math.hypot(...direction));
}
