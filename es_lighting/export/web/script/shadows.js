// Fits each shadow map's view to the scene. It mirrors the renderer's shadow_views.py, which gives
// the reasons.

import {
  basisFrom,
  clamp,
  DEGREE,
  distance,
  dot,
  fromRows,
  multiply,
  normalize,
  perspective,
  subtract,
  transform,
  viewMatrixFrom,
} from "./vectors.js";

/** @typedef {{layers: Matrix[], matrix: Matrix, texel: number, cube?: Vector}} ShadowView */

const CLIP_TO_MAP = fromRows([0.5, 0, 0, 0.5], [0, 0.5, 0, 0.5], [0, 0, 0.5, 0.5], [0, 0, 0, 1]);

/**
 * The passes that draw the maps, and the uniforms that read them.
 * @param {ShadowSetup} shadowSetup @param {Light[]} slots @param {Description["constants"]} constants
 */
export function shadowsOf(shadowSetup, slots, constants) {
  const { maps, casters } = shadowSetup;
  /** @type {Uniforms} */
  const uniforms = { uShadowMatrix: [], uShadowMap: [], uShadowCube: [] };
  let first = 0;
  const layers = shadowSetup.layers.flatMap((count, slot) => {
    const view = fitShadowView(slots[slot], shadowSetup, constants);
    uniforms.uShadowMatrix.push(...view.matrix);
    uniforms.uShadowMap.push(first, view.texel, 1 / maps.side, view.cube ? 1 : 0);
    uniforms.uShadowCube.push(...(view.cube ?? [0, 0, 0, 0]));
    const passes = view.layers.map((uVPMatrix, face) => ({
      maps,
      layer: first + face,
      pass: { draws: casters, uniforms: { uVPMatrix } },
    }));
    first += count;
    return passes;
  });
  return { layers, uniforms };
}

/** @type {(light: Light, shadowSetup: ShadowSetup, constants: Description["constants"]) => ShadowView} */
function fitShadowView({ type, position, direction, outer_angle }, shadowSetup, constants) {
  const { scene, region, maps } = shadowSetup;
  const zoom = 1 - (2 * constants.borderTexels) / maps.side;
  if (type === "directional") return sunView(direction, shadowSetup, zoom);
  const far = 1.01 * (distance(position, scene.centre) + scene.radius);
  const outside = subtract(subtract(position, scene.centre).map(Math.abs), scene.half_size);
  const gap = Math.hypot(...outside.map((part) => Math.max(part, 0)));
  const farthest = distance(position, region.centre) + region.radius;
  const near = Math.max(
    gap / 2,
    farthest / constants.shadowDepthRatio,
    far / constants.maxShadowDepthRatio,
  );
  let [aim, halfAngle] = boundingCone(shadowSetup, position);
  if (type === "spot" && outer_angle * DEGREE < halfAngle) {
    [aim, halfAngle] = [direction, Math.max(outer_angle * DEGREE, 1e-3)];
  }
  if (halfAngle > constants.maxShadowHalfAngle) return cube(position, near, far, maps.side, zoom);
  const half = Math.tan(halfAngle) / zoom;
  return singleLayer(
    perspective(half, 1, near, far),
    lightView(position, aim),
    (2 * half) / maps.side,
  );
}

/** @param {Vector} direction @param {ShadowSetup} shadowSetup @param {number} zoom */
function sunView(direction, { scene, objects, maps }, zoom) {
  const viewMatrix = lightView(scene.centre, direction);
  const [low, high] = [
    [Infinity, Infinity],
    [-Infinity, -Infinity],
  ];
  for (const { centre, half_size, radius } of objects) {
    const inLightSpace = transform(viewMatrix, centre);
    for (const axis of [0, 1]) {
      const across = [viewMatrix[axis], viewMatrix[4 + axis], viewMatrix[8 + axis]].map(Math.abs);
      const extent = Math.min(dot(half_size, across), radius);
      low[axis] = Math.min(low[axis], inLightSpace[axis] - extent);
      high[axis] = Math.max(high[axis], inLightSpace[axis] + extent);
    }
  }
  const half = Math.max(Math.max(...subtract(high, low)) / 2, 1e-3 * scene.radius) / zoom;
  const projection = fromRows(
    [1 / half, 0, 0, -(low[0] + high[0]) / 2 / half],
    [0, 1 / half, 0, -(low[1] + high[1]) / 2 / half],
    [0, 0, -1 / (1.01 * scene.radius), 0],
    [0, 0, 0, 1],
  );
  return singleLayer(projection, viewMatrix, (2 * half) / maps.side);
}

/** @param {ShadowSetup} shadowSetup @param {Vector} apex @returns {[Vector, number]} */
function boundingCone({ region, objects }, apex) {
  const axis = normalize(subtract(region.centre, apex));
  let widest = axis.some(Boolean) ? 0 : Math.PI;
  for (const { centre, radius } of objects) {
    const range = distance(centre, apex);
    if (range <= radius) return [axis, Math.PI];
    const offAxis = Math.acos(clamp(dot(subtract(centre, apex), axis) / range, -1, 1));
    widest = Math.max(widest, offAxis + Math.asin(radius / range));
  }
  return [axis, widest];
}

/** @type {(position: Vector, near: number, far: number, side: number, zoom: number) => ShadowView} */
function cube([x, y, z], near, far, side, zoom) {
  const matrix = fromRows([1, 0, 0, -x], [0, 1, 0, -y], [0, 0, 1, -z], [0, 0, 0, 1]);
  const [offset, slope] = [far / (far - near), (-far * near) / (far - near)];
  /** @type {(axis: number, value: number, w?: number) => Vector} */
  const row = (axis, value, w = 0) => [...[0, 1, 2].map((at) => (at === axis % 3 ? value : 0)), w];
  const layers = [0, 1, 2].flatMap((axis) =>
    [1, -1].map((sign) => {
      const depth = row(axis, sign * (2 * offset - 1), 2 * slope);
      const face = fromRows(row(axis + 1, zoom), row(axis + 2, zoom), depth, row(axis, sign));
      return multiply(face, matrix);
    }),
  );
  return { layers, matrix, texel: 2 / side, cube: [zoom / 2, offset, slope, 0] };
}

/** @type {(projection: Matrix, viewMatrix: Matrix, texel: number) => ShadowView} */
function singleLayer(projection, viewMatrix, texel) {
  const clip = multiply(projection, viewMatrix);
  return { layers: [clip], matrix: multiply(CLIP_TO_MAP, clip), texel };
}

/** @param {Vector} eye @param {Vector} direction */
function lightView(eye, direction) {
  return viewMatrixFrom(
    eye,
    basisFrom(direction, Math.abs(direction[1]) < 0.999 ? [0, 1, 0] : [0, 0, 1]),
  );
}
