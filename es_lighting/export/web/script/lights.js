// A side's lights as the reader has left them, and the uniforms that hold them.

import { directionOf, headingOf } from "./camera.js";
import { add, equals, normalize, scale, subtract, transform } from "./vectors.js";

export const TERMS = ["ambient", "diffuse", "specular"];

/** Where its parent has taken it. @param {Light} light @param {import("./motion.js").Pose | null} pose */
export function posedLight(light, pose) {
  if (!light.carried || !pose) return light;
  const matrix = pose.matrixOf(light.carried.parent);
  const position = transform(matrix, light.carried.position).slice(0, 3);
  const direction = normalize(transform(matrix, [...light.carried.direction, 0]).slice(0, 3));
  return { ...light, position, direction: direction.some(Boolean) ? direction : light.direction };
}

/**
 * Applies its sliders. A value that this side overrides does not follow them.
 * @param {Light} exported @param {Light} posed @param {Control} control
 * @param {import("./settings.js").Settings} settings @param {Vector[]} reachTable @returns {Light}
 */
export function adjustedLight(exported, posed, control, settings, reachTable) {
  const [light, name] = [{ ...posed }, `light${control.light}`];
  /** @param {string[]} keys */
  const changes = (...keys) => keys.map((key) => settings.change(`${name}.${key}`));
  if (equals(exported.position, control.position)) {
    light.position = add(light.position, changes("x", "y", "z"));
  }
  const turn = changes("azimuth", "elevation");
  if (turn.some(Boolean) && equals(exported.direction, control.direction)) {
    light.direction = directionOf(add(headingOf(light.direction), turn));
  }
  if (settings.change(`${name}.reach`) && equals(exported.attenuation, control.attenuation)) {
    light.newAttenuation = attenuationOf(settings.get(`${name}.reach`), reachTable);
  }
  light.isOff = settings.change(`${name}.on`) < 0;
  return light;
}

/** @param {number} reach @param {Vector[]} table */
function attenuationOf(reach, table) {
  const x = Math.log(reach);
  const high = table.findIndex((row, at) => at > 0 && (row[0] > x || at === table.length - 1));
  const step = subtract(table[high], table[high - 1]);
  const [, linear, quadratic] = add(table[high], step, (x - table[high][0]) / step[0]);
  return [1, Math.exp(linear), Math.exp(quadratic)];
}

/**
 * Nine channels for each light, with zeros for the lights and terms that are off.
 * @param {number[]} colors @param {Light[]} slots @param {string[]} termsOff
 */
export function switchedColors(colors, slots, termsOff) {
  return colors.map((channel, at) =>
    slots[Math.floor(at / 9)].isOff || termsOff.includes(TERMS[Math.floor(at / 3) % 3])
      ? 0
      : channel,
  );
}

/**
 * The built-in shaders' arrays of lights, and the uniform block if there is one.
 * @param {Pass} exported @param {Light[]} slots @param {string[]} termsOff
 */
export function packedLights({ uniforms, block }, slots, termsOff) {
  /** @param {Vector} vector */
  const total = (vector) => vector[0] + vector[1] + vector[2];
  /** @type {Uniforms} */
  const packed = {
    uPackedLightPosition: slots.flatMap((light) => light.position),
    uPackedLightDirection: slots.flatMap((light) => light.direction),
    // These are divided by the light's brightest channel, so keep that factor.
    uPackedLightAttenuation: slots.flatMap(({ attenuation, newAttenuation }, slot) => {
      const own = uniforms.uPackedLightAttenuation?.slice(3 * slot, 3 * slot + 3) ?? attenuation;
      return newAttenuation ? scale(newAttenuation, total(own) / total(attenuation)) : own;
    }),
    uPackedLightCone: uniforms.uPackedLightCone ?? [],
    uPackedLightColors: switchedColors(uniforms.uPackedLightColors ?? [], slots, termsOff),
  };
  const rows = block?.slice();
  for (const [array, numbers] of rows ? Object.values(packed).entries() : []) {
    for (let at = 0; 3 * at < numbers.length; at++) {
      rows?.set(numbers.slice(3 * at, 3 * at + 3), 4 * (array * slots.length + at));
    }
  }
  return { uniforms: packed, block: rows };
}
