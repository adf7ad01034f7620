// Fits a camera with no position to one moment of a clip. It mirrors scene/framing.py.

import { boundsAround, reachOf } from "./bounds.js";
import { cameraBasis, withFittedDepth } from "./camera.js";
import { add, columnsOf, DEGREE, distance, dot, scale } from "./vectors.js";

/** @typedef {import("./motion.js").Pose} Pose */
/** @typedef {{rows: number[], numbers: Numbers, stride: number, offset: number, indices: Numbers}} Positions */

/**
 * `camera` is the one that holds the whole clip, and gives the direction.
 * @param {Camera} camera @param {Framing} framing @param {Pose} pose @param {number} aspect
 * @param {() => Positions[]} posedMeshes @param {Description["constants"]} constants
 */
export function framedOn(camera, framing, pose, aspect, posedMeshes, constants) {
  const bounds = boundsAround(pose.rowBounds);
  const [right, up, forward] = cameraBasis(camera);
  const [back, halfAngle] = [scale(forward, -1), (camera.fov * DEGREE) / 2];
  let target = framing.target ?? bounds.centre;
  const radius = (bounds.radius + distance(target, bounds.centre)) * constants.sphereMargin;
  let range = radius / Math.sin(halfAngle);
  if (framing.isCloseUp) {
    const support = supportOf(pose, new Set(framing.measuredRows), posedMeshes());
    const middle = target;
    /** @param {Vector} normal */
    const reach = (normal) => support(normal) - dot(normal, middle);
    range = reach(back) + bounds.radius / 10;
    for (const across of [right, up]) {
      const slope = Math.tan(halfAngle) * constants.closeUpFill * (across === up ? 1 : aspect);
      const [high, low] = [1, -1].map((sign) => reach(add(scale(back, slope), across, sign)));
      const shift = framing.target ? 0 : (high - low) / 2;
      range = Math.max(range, Math.max(high - shift, low + shift) / slope);
      target = add(target, across, shift);
    }
  }
  const minAspect = framing.isCloseUp ? aspect : camera.minAspect;
  const framed = { ...camera, position: add(target, back, range), target, minAspect };
  return withFittedDepth(framed, bounds, constants.maxDepthRatio);
}

/**
 * How far the scene goes in a direction: by the vertices of the `measured` rows, and others' bounds.
 * @param {Pose} pose @param {Set<number>} measured @param {Positions[]} meshes
 * @returns {(direction: Vector) => number}
 */
function supportOf(pose, measured, meshes) {
  return (direction) => {
    const reaches = pose.rowBounds.map((bounds) => reachOf(bounds, direction));
    let best = reaches.reduce((a, b, row) => (measured.has(row) ? a : Math.max(a, b)), -Infinity);
    for (const { rows, numbers, stride, offset, indices } of meshes) {
      for (const row of rows) {
        if (!measured.has(row) || reaches[row] <= best) continue;
        const [x, y, z] = columnsOf(pose.rows[row]).map((column) => dot(column, direction));
        const start = dot(pose.rows[row].slice(12, 15), direction);
        for (const index of indices) {
          const at = offset + index * stride;
          best = Math.max(
            best,
            start + x * numbers[at] + y * numbers[at + 1] + z * numbers[at + 2],
          );
        }
      }
    }
    return best;
  };
}
