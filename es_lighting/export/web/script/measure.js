// Measures frame times and image error on this GPU, by the method of analysis/measure/. It draws
// offscreen, so vsync does not limit it.

import { RenderTarget } from "./textures.js";

/** @typedef {{median: number, spread: number, rounds: number}} Timing */
/** @typedef {{timing: Timing, pixels: Uint8Array}} Result */

// Browsers coarsen their timers to as much as a millisecond, and reading a pixel takes about as long.
const BATCH_MS = 60;
const [MIN_ROUNDS, MAX_ROUNDS, ROUNDS_MS] = [5, 15, 3000];

/**
 * Measures each side at each precision. If both precisions use the same shaders, they share a result.
 * @param {import("./compositor.js").Compositor} compositor @param {(fraction: number) => void} progress
 * @returns {Promise<Record<Precision, Result>[]>}
 */
export async function measureSides({ gl, player, state, fixedSize }, progress) {
  const sides = state.scene.sides.map((_, side) => state.frames(side));
  const size = fixedSize ?? state.description.size;
  /** @type {Map<number, RenderTarget[]>} */
  const targets = new Map();
  try {
    const jobs = sides.flatMap((frames, side) =>
      [...new Set([frames.highp, frames.mediump])].map((variant) => {
        const { samples } = variant.visible;
        const pair = targets.get(samples) ?? [0, 1].map(() => new RenderTarget(gl, size, samples));
        targets.set(samples, pair);
        const [visible, coverage] = [variant.visible, variant.coverage].map((frame) =>
          state.updatedFrame(side, frame, state.view(side, size)),
        );
        return {
          side,
          variant,
          pair,
          visible,
          coverage,
          batch: 1,
          times: /** @type {number[]} */ ([]),
        };
      }),
    );
    /** @type {Uint8Array[]} */
    const pictures = [];
    for (const job of jobs) {
      await yieldToBrowser(gl);
      player.prepare(job.coverage)(job.pair[0]);
      pictures.push(job.pair[0].read());
      while (timeBatch(player, job) < BATCH_MS / 2) {
        job.batch *= 2;
        await yieldToBrowser(gl);
      }
    }
    // Interleaving the jobs spreads background load and thermal throttling evenly over them.
    const start = performance.now();
    for (let round = 0, fraction = 0; fraction < 1; round++) {
      for (const at of jobs.keys()) {
        const job = jobs[(at + round) % jobs.length];
        job.times.push(timeBatch(player, job) / job.batch);
        await yieldToBrowser(gl);
      }
      const budgetUsed = Math.max(
        (round + 1) / MAX_ROUNDS,
        (performance.now() - start) / ROUNDS_MS,
      );
      fraction = Math.min((round + 1) / MIN_ROUNDS, budgetUsed);
      progress(fraction);
    }
    const results = jobs.map(({ times }, at) => ({
      timing: timingOf(times),
      pixels: pictures[at],
    }));
    return sides.map((frames, side) => {
      const [highp, mediump] = [frames.highp, frames.mediump].map(
        (variant) => results[jobs.findIndex((job) => job.side === side && job.variant === variant)],
      );
      return { highp, mediump };
    });
  } finally {
    for (const target of [...targets.values()].flat()) target.free();
  }
}

/** @param {import("./player.js").Player} player @param {{visible: Frame, pair: RenderTarget[], batch: number}} job */
function timeBatch(player, { visible, pair, batch }) {
  const draw = player.prepare(visible);
  draw(pair[1]);
  pair[1].read([1, 1]); // or earlier work would be counted. WebGL's finish() need not wait.
  const start = performance.now();
  // A tile-based GPU may drop a frame that is cleared before it has been flushed.
  for (let at = 0; at < batch; at++) {
    draw(pair[at % 2]);
    player.gl.flush();
  }
  pair[(batch - 1) % 2].read([1, 1]);
  return performance.now() - start;
}

/** Keeps the page responsive. @param {WebGL2RenderingContext} gl */
async function yieldToBrowser(gl) {
  const wasLost = gl.isContextLost();
  await new Promise((done) => setTimeout(done));
  if (wasLost || gl.isContextLost()) throw new Error("The GPU's context was lost. Measure again.");
}

/** @param {number[]} times @returns {Timing} */
function timingOf(times) {
  const sorted = [...times].sort((a, b) => a - b);
  const [low, median, high] = [0.25, 0.5, 0.75].map((fraction) => {
    const at = fraction * (sorted.length - 1);
    return sorted[Math.floor(at)] * (1 - (at % 1)) + sorted[Math.ceil(at)] * (at % 1);
  });
  return { median, spread: (high - low) / 2, rounds: times.length };
}

/** Whether `one` is faster by more than the noise. @param {Timing} one @param {Timing} other @param {number} minRelativeGap */
export function isFaster(one, other, minRelativeGap) {
  const [a, b] = [one, other].map(({ spread, rounds }) => (1.57 * 2 * spread) / Math.sqrt(rounds));
  return other.median - one.median > Math.max(a + b, minRelativeGap * one.median);
}

/** Over the pixels that show an object. @type {(a: Uint8Array, b: Uint8Array, tolerance: number) => {psnr: number, worst: number, percent: number, covered: number}} */
export function differenceOf(a, b, tolerance) {
  let [covered, squares, worst, different] = [0, 0, 0, 0];
  for (let pixel = 0; pixel < a.length; pixel += 4) {
    if (!(a[pixel + 3] | b[pixel + 3])) continue;
    let largest = 0;
    for (let at = pixel; at < pixel + 3; at++) {
      squares += (a[at] - b[at]) ** 2;
      largest = Math.max(largest, Math.abs(a[at] - b[at]));
    }
    covered++;
    different += Number(largest > tolerance);
    worst = Math.max(worst, largest);
  }
  const psnr = 10 * Math.log10((255 ** 2 * 3 * covered) / squares);
  return { psnr, worst, percent: (100 * different) / covered, covered };
}
