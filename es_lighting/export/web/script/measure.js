// Times and errors on this GPU, as analysis/measure/ takes them. Nothing is shown, so nothing waits for
// the screen's refresh.

import { Target } from "./textures.js";

/** @typedef {{median: number, spread: number, rounds: number}} Timing */
/** @typedef {{timing: Timing, pixels: Uint8Array}} Result */

// Browsers blur their clocks by up to a millisecond, and asking for a pixel takes about as long.
const BATCH_MS = 60;
const [FEWEST_ROUNDS, MOST_ROUNDS, ROUNDS_MS] = [5, 15, 3000];

/**
 * For each side, at each precision. One that changes no shader shares the other's result.
 * @param {import("./screen.js").Screen} screen @param {(share: number) => void} progress
 * @returns {Promise<Record<Precision, Result>[]>}
 */
export async function measureSides({ gl, player, state, exact }, progress) {
  const { sides } = state.description;
  const size = exact ?? state.description.size;
  /** @type {Map<number, Target[]>} */
  const targets = new Map();
  try {
    const jobs = sides.flatMap(({ frames }, side) =>
      [...new Set([frames.highp, frames.mediump])].map((own) => {
        const { samples } = own.seen;
        const pair = targets.get(samples) ?? [0, 1].map(() => new Target(gl, size, samples));
        targets.set(samples, pair);
        const [seen, masked] = [own.seen, own.masked].map((frame) =>
          state.posed(side, frame, state.view(side, size)),
        );
        return { side, own, pair, seen, masked, batch: 1, times: /** @type {number[]} */ ([]) };
      }),
    );
    /** @type {Uint8Array[]} */
    const pictures = [];
    for (const job of jobs) {
      await breathe(gl);
      player.prepare(job.masked)(job.pair[0]);
      pictures.push(job.pair[0].read());
      while (timeBatch(player, job) < BATCH_MS / 2) {
        job.batch *= 2;
        await breathe(gl);
      }
    }
    // Taking turns spreads a busy moment, or a GPU heating up, over all of them alike.
    const start = performance.now();
    for (let round = 0, share = 0; share < 1; round++) {
      for (const turn of jobs.keys()) {
        const job = jobs[(turn + round) % jobs.length];
        job.times.push(timeBatch(player, job) / job.batch);
        await breathe(gl);
      }
      const spent = Math.max((round + 1) / MOST_ROUNDS, (performance.now() - start) / ROUNDS_MS);
      share = Math.min((round + 1) / FEWEST_ROUNDS, spent);
      progress(share);
    }
    const results = jobs.map(({ times }, at) => ({
      timing: timingOf(times),
      pixels: pictures[at],
    }));
    return sides.map(({ frames }, side) => {
      const [highp, mediump] = [frames.highp, frames.mediump].map(
        (own) => results[jobs.findIndex((job) => job.side === side && job.own === own)],
      );
      return { highp, mediump };
    });
  } finally {
    for (const target of [...targets.values()].flat()) target.free();
  }
}

/** @param {import("./player.js").Player} player @param {{seen: Frame, pair: Target[], batch: number}} job */
function timeBatch(player, { seen, pair, batch }) {
  const draw = player.prepare(seen);
  draw(pair[1]);
  pair[1].read([1, 1]); // or earlier work would be counted. WebGL's finish() need not wait.
  const start = performance.now();
  // A tile-based GPU may drop a frame that is cleared before it has been sent off.
  for (let at = 0; at < batch; at++) {
    draw(pair[at % 2]);
    player.gl.flush();
  }
  pair[(batch - 1) % 2].read([1, 1]);
  return performance.now() - start;
}

/** Lets the page answer its reader. @param {WebGL2RenderingContext} gl */
async function breathe(gl) {
  const wasLost = gl.isContextLost();
  await new Promise((done) => setTimeout(done));
  if (wasLost || gl.isContextLost()) throw new Error("The GPU's context was lost. Measure again.");
}

/** @param {number[]} times @returns {Timing} */
function timingOf(times) {
  const sorted = [...times].sort((a, b) => a - b);
  const [low, median, high] = [0.25, 0.5, 0.75].map((share) => {
    const at = share * (sorted.length - 1);
    return sorted[Math.floor(at)] * (1 - (at % 1)) + sorted[Math.ceil(at)] * (at % 1);
  });
  return { median, spread: (high - low) / 2, rounds: times.length };
}

/** By more than the noise. @param {Timing} one @param {Timing} other @param {number} leastGap */
export function beats(one, other, leastGap) {
  const [a, b] = [one, other].map(({ spread, rounds }) => (1.57 * 2 * spread) / Math.sqrt(rounds));
  return other.median - one.median > Math.max(a + b, leastGap * one.median);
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
