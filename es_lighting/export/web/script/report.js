// What Measure found, as text.

import { differenceOf, isFaster } from "./measure.js";

/**
 * @param {import("./compositor.js").Compositor} compositor
 * @param {Scene} scene the one that was measured
 * @param {Record<Precision, import("./measure.js").Result>[]} results
 */
export function reportOn({ gl, state, fixedSize }, { title, sides }, results) {
  const { size, constants, software } = state.description;
  const unmasked = gl.getExtension("WEBGL_debug_renderer_info")?.UNMASKED_RENDERER_WEBGL;
  const gpu = gl.getParameter(unmasked ?? gl.RENDERER);
  const bits = gl.getShaderPrecisionFormat(gl.FRAGMENT_SHADER, gl.MEDIUM_FLOAT)?.precision;
  const labels = sides.map((side) => side.label);
  const shown = results.map((each, at) => each[sides[at].precision]);

  /** @type {(names: string[], pair: import("./measure.js").Result[]) => string[]} */
  const compared = (names, pair) => {
    const timings = pair.map((each) => each.timing);
    const faster = [0, 1].find((at) =>
      isFaster(timings[at], timings[1 - at], constants.minRelativeGap),
    );
    const ratio = faster === undefined ? 1 : timings[1 - faster].median / timings[faster].median;
    return [
      ...names.map((name, at) => row(name, milliseconds(timings[at]))),
      row("faster", faster === undefined ? "neither" : `${names[faster]}, ${ratio.toFixed(2)}×`),
      ...errorRows(
        differenceOf(pair[0].pixels, pair[1].pixels, constants.tolerance),
        state.description,
      ),
    ];
  };
  const paragraphs = [
    [
      `${title}, ${(fixedSize ?? size).join("×")}`,
      `GPU: ${gpu}`,
      ...(new RegExp(software, "i").test(gpu)
        ? ["This draws in software: its times are no GPU's."]
        : []),
    ],
    [labels.join(" against "), ...compared(labels, shown)],
    ...results.map(({ mediump, highp }, at) => [
      `${labels[at]}: mediump against highp`,
      ...(mediump === highp
        ? ["  Its shaders set their own precision."]
        : compared(["mediump", "highp"], [mediump, highp])),
    ]),
    [`The driver gives mediump ${bits} bits after the point; highp has 23.`],
  ];
  return paragraphs.map((lines) => lines.join("\n")).join("\n\n");
}

/** @param {ReturnType<typeof differenceOf>} difference @param {Description} description */
function errorRows({ psnr, worst, percent, covered }, { plainWords, constants: { tolerance } }) {
  if (!worst) return [row("error", covered ? "none: identical" : "nothing in view")];
  const at = plainWords.findIndex(([lowest]) => psnr >= lowest);
  const decibels = Math.min(psnr, plainWords[at - 1][0] - 0.1); // never rounds up to other words
  return [
    row("error (PSNR)", `${decibels.toFixed(1)} dB, ${plainWords[at][1]}`),
    row("worst pixel", `${worst} of 255 levels`),
    row(`off by over ${tolerance}`, `${percent.toFixed(1)}% of pixels`),
  ];
}

/** @param {import("./measure.js").Timing} timing */
function milliseconds({ median, spread }) {
  const digits = median < 1 ? 3 : median < 10 ? 2 : 1;
  return `${median.toFixed(digits)} ms ± ${spread.toFixed(digits)}`;
}

/** @type {(name: string, value: string) => string} */
const row = (name, value) => `  ${name.padEnd(14)} ${value}`;
