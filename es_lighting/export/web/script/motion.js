// Multiplies out the transforms that motion.py listed, which gives a scene's pose at one time.

import { boundsAround, transformedBounds } from "./bounds.js";
import { add, compose, dot, multiply, normalize, rowsOf, scale } from "./vectors.js";

/** @type {WeakMap<Motion, Pose>} */
const lastPoses = new WeakMap();

/** The very same object until the time changes. @param {Motion} motion @param {number} time */
export function poseAt(motion, time) {
  const last = lastPoses.get(motion);
  const pose = last?.time === time ? last : new Pose(motion, time);
  lastPoses.set(motion, pose);
  return pose;
}

export class Pose {
  /** @type {Matrix[]} */
  #transforms = [];
  /** @type {Bounds[] | undefined} */
  #rowBounds;

  /** @param {Motion} motion @param {number} time */
  constructor(motion, time) {
    this.motion = motion;
    this.time = time;
    for (const each of motion.transforms) {
      const own = "tracks" in each ? this.#local(each) : this.#transforms[each.transform];
      this.#transforms.push(multiply(this.matrixOf(each.parent), own));
    }
    /** Each instance's model matrix. */
    this.rows = motion.rows.map(({ place }) => this.matrixOf(place));
  }

  /** @param {Attachment} attachment */
  matrixOf({ to, matrix }) {
    return to === null ? matrix : multiply(this.#transforms[to], matrix);
  }

  /** Each instance's, in the world. */
  get rowBounds() {
    this.#rowBounds ??= this.motion.rows.map(({ extent, deformed }, row) =>
      transformedBounds(this.rows[row], deformed ? this.#deformed(extent, ...deformed) : extent),
    );
    return this.#rowBounds;
  }

  /** What deform.vert reads as sPoses. @param {Deformation} deformation @param {number} length */
  texels({ instances }, length) {
    const texels = new Float32Array(length);
    for (const [at, instance] of instances.entries()) {
      if (!instance) continue;
      const joints = instance.joints.flatMap((joint) => rowsOf(this.matrixOf(joint)));
      const morphs = this.#sample(instance.weights, instance.clock).flatMap((weight, target) =>
        Math.fround(weight) ? [weight, target, 0, 0] : [],
      );
      texels.set(joints.concat(morphs), (at * length) / instances.length);
    }
    return texels;
  }

  /** @param {AnimatedNode} node */
  #local({ tracks, clock }) {
    return compose(
      this.#sample(tracks.translation, clock),
      normalize(this.#sample(tracks.rotation, clock)),
      this.#sample(tracks.scale, clock),
    );
  }

  /** @param {Track} track @param {Clock} clock */
  #sample({ times, values }, { duration, offset }) {
    const seconds = wrapped(this.time + offset, duration);
    let [before, end] = [0, times.length];
    while (end - before > 1) {
      const middle = (before + end) >> 1;
      if (times[middle] <= seconds) before = middle;
      else end = middle;
    }
    const after = Math.min(before + 1, times.length - 1);
    const along = Math.max(seconds - times[before], 0) / (times[after] - times[before] || Infinity);
    const width = values.length / times.length;
    const result = [];
    for (let at = 0; at < width; at++) {
      result.push((1 - along) * values[before * width + at] + along * values[after * width + at]);
    }
    return result;
  }

  /** As Deformation.extents. @param {Bounds} rest @param {Deformation} deformation @param {number} at */
  #deformed(rest, { instances, jointBoxes, morphReach }, at) {
    const { joints, weights, clock } = /** @type {DeformedInstance} */ (instances[at]);
    const amounts = this.#sample(weights, clock);
    const padding = morphReach.reduce(
      (sum, reach, target) => add(sum, reach, Math.abs(amounts[target] ?? 0)),
      [0, 0, 0],
    );
    /** @param {Bounds} box */
    const padded = (box) => ({ ...box, half_size: add(box.half_size, padding), radius: Infinity });
    const boxes = jointBoxes.map((box) =>
      transformedBounds(this.matrixOf(joints[box.joint]), padded(box)),
    );
    const { centre, half_size } = boundsAround(boxes.length ? boxes : [padded(rest)]);
    return { centre, half_size, radius: Math.hypot(...half_size) };
  }
}

/** Where a clip that loops has got to. @param {number} time @param {number} duration */
export function wrapped(time, duration) {
  const rest = duration ? time % duration : 0;
  return rest < 0 ? rest + duration : rest;
}

/** An instance's attributes, as instance.glsl reads them. @param {Matrix} model @param {boolean} isMirrored */
export function instanceRecord(model, isMirrored) {
  const squared = [0, 4, 8]
    .map((at) => model.slice(at, at + 3))
    .map((column) => dot(column, column) + 1e-60);
  const scales = scale(
    squared.map((each) => 1 / each),
    Math.sqrt(Math.min(...squared)),
  );
  return [...rowsOf(model), ...scales, isMirrored ? -1 : 1];
}
