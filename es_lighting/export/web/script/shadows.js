// How a light sees the scene: renderer/passes/shadow_views.py, which gives the reasons.

import {
  axesAlong,
  clamp,
  DEGREE,
  distance,
  dot,
  fromRows,
  less,
  lookAlong,
  perspective,
  product,
  transform,
  unit,
} from "./vectors.js";

/** @typedef {{layers: Matrix[], matrix: Matrix, texel: number, cube?: Vector}} ShadowView */

const CLIP_TO_MAP = fromRows([0.5, 0, 0, 0.5], [0, 0.5, 0, 0.5], [0, 0, 0.5, 0.5], [0, 0, 0, 1]);

/**
 * The passes that draw the maps, and the uniforms that read them.
 * @param {Casting} casting @param {Light[]} slots @param {Description["rules"]} rules
 */
export function shadowsOf(casting, slots, rules) {
  const { maps, casters } = casting;
  /** @type {Uniforms} */
  const uniforms = { uShadowMatrix: [], uShadowMap: [], uShadowCube: [] };
  let first = 0;
  const layers = casting.layers.flatMap((count, slot) => {
    const view = fit(slots[slot], casting, rules);
    uniforms.uShadowMatrix.push(...view.matrix);
    uniforms.uShadowMap.push(first, view.texel, 1 / maps.side, view.cube ? 1 : 0);
    uniforms.uShadowCube.push(...(view.cube ?? [0, 0, 0, 0]));
    const own = view.layers.map((uViewProjection, face) => ({
      maps,
      layer: first + face,
      pass: { draws: casters, uniforms: { uViewProjection } },
    }));
    first += count;
    return own;
  });
  return { layers, uniforms };
}

/** @type {(light: Light, casting: Casting, rules: Description["rules"]) => ShadowView} */
function fit({ type, position, direction, outer_angle }, casting, rules) {
  const { scene, region, maps } = casting;
  const zoom = 1 - (2 * rules.borderTexels) / maps.side;
  if (type === "directional") return parallel(direction, casting, zoom);
  const far = 1.01 * (distance(position, scene.centre) + scene.radius);
  const outside = less(less(position, scene.centre).map(Math.abs), scene.half_size);
  const gap = Math.hypot(...outside.map((part) => Math.max(part, 0)));
  const farthest = distance(position, region.centre) + region.radius;
  const near = Math.max(gap / 2, farthest / rules.deepestShadow, far / rules.deepestShadowEver);
  let [aim, halfAngle] = coneAbout(casting, position);
  if (type === "spot" && outer_angle * DEGREE < halfAngle) {
    [aim, halfAngle] = [direction, Math.max(outer_angle * DEGREE, 1e-3)];
  }
  if (halfAngle > rules.widestShadow) return cube(position, near, far, maps.side, zoom);
  const half = Math.tan(halfAngle) / zoom;
  return oneLayer(perspective(half, 1, near, far), lookDown(position, aim), (2 * half) / maps.side);
}

/** @param {Vector} direction @param {Casting} casting @param {number} zoom */
function parallel(direction, { scene, objects, maps }, zoom) {
  const turn = lookDown(scene.centre, direction);
  const [low, high] = [
    [Infinity, Infinity],
    [-Infinity, -Infinity],
  ];
  for (const { centre, half_size, radius } of objects) {
    const seen = transform(turn, centre);
    for (const axis of [0, 1]) {
      const across = [turn[axis], turn[4 + axis], turn[8 + axis]].map(Math.abs);
      const reach = Math.min(dot(half_size, across), radius);
      low[axis] = Math.min(low[axis], seen[axis] - reach);
      high[axis] = Math.max(high[axis], seen[axis] + reach);
    }
  }
  const half = Math.max(Math.max(...less(high, low)) / 2, 1e-3 * scene.radius) / zoom;
  const box = fromRows(
    [1 / half, 0, 0, -(low[0] + high[0]) / 2 / half],
    [0, 1 / half, 0, -(low[1] + high[1]) / 2 / half],
    [0, 0, -1 / (1.01 * scene.radius), 0],
    [0, 0, 0, 1],
  );
  return oneLayer(box, turn, (2 * half) / maps.side);
}

/** @param {Casting} casting @param {Vector} apex @returns {[Vector, number]} */
function coneAbout({ region, objects }, apex) {
  const axis = unit(less(region.centre, apex));
  let widest = axis.some(Boolean) ? 0 : Math.PI;
  for (const { centre, radius } of objects) {
    const away = distance(centre, apex);
    if (away <= radius) return [axis, Math.PI];
    const offAxis = Math.acos(clamp(dot(less(centre, apex), axis) / away, -1, 1));
    widest = Math.max(widest, offAxis + Math.asin(radius / away));
  }
  return [axis, widest];
}

/** @type {(place: Vector, near: number, far: number, side: number, zoom: number) => ShadowView} */
function cube([x, y, z], near, far, side, zoom) {
  const matrix = fromRows([1, 0, 0, -x], [0, 1, 0, -y], [0, 0, 1, -z], [0, 0, 0, 1]);
  const [offset, slope] = [far / (far - near), (-far * near) / (far - near)];
  /** @type {(axis: number, value: number, w?: number) => Vector} */
  const row = (axis, value, w = 0) => [...[0, 1, 2].map((at) => (at === axis % 3 ? value : 0)), w];
  const layers = [0, 1, 2].flatMap((axis) =>
    [1, -1].map((sign) => {
      const depth = row(axis, sign * (2 * offset - 1), 2 * slope);
      const face = fromRows(row(axis + 1, zoom), row(axis + 2, zoom), depth, row(axis, sign));
      return product(face, matrix);
    }),
  );
  return { layers, matrix, texel: 2 / side, cube: [zoom / 2, offset, slope, 0] };
}

/** @type {(projection: Matrix, turn: Matrix, texel: number) => ShadowView} */
function oneLayer(projection, turn, texel) {
  const clip = product(projection, turn);
  return { layers: [clip], matrix: product(CLIP_TO_MAP, clip), texel };
}

/** @param {Vector} eye @param {Vector} way */
function lookDown(eye, way) {
  return lookAlong(eye, axesAlong(way, Math.abs(way[1]) < 0.999 ? [0, 1, 0] : [0, 0, 1]));
}
