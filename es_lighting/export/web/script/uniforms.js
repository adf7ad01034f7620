// Recomputes the parts of an exported frame that depend on the camera, the lights and the time.

import { boundsAround } from "./bounds.js";
import { cameraBasis } from "./camera.js";
import { packedLights, switchedColors, TERMS } from "./lights.js";
import { instanceRecord } from "./motion.js";
import { shadowsOf } from "./shadows.js";
import {
  add,
  distance,
  dot,
  isMirrored,
  multiply,
  normalize,
  normalMatrixOf,
  relativeTo,
  subtract,
  transform,
  viewMatrixFrom,
} from "./vectors.js";

/**
 * @typedef {{side: Side, view: View, lights: Light[], termsOff: string[], wireframe: boolean,
 *   seconds: number, pose: import("./motion.js").Pose | null, constants: Description["constants"]}} FrameContext
 */

const ATTENUATION_MEMBERS = ["constant", "linear", "quadratic"];

/** @param {Frame} frame @param {FrameContext} frameContext @returns {Frame} */
export function updatedFrame(frame, frameContext) {
  const { side, view, pose, constants } = frameContext;
  const lights = frameContext.lights.map((light) =>
    light.follow_camera
      ? { ...light, position: view.camera.position, direction: view.forward }
      : light,
  );
  const slots = lights
    .map((light) => ({ ...light, position: subtract(light.position, side.origin) }))
    .sort((a, b) => a.slot - b.slot);
  const context = { ...frameContext, lights };
  const shadowSetup = side.shadowSetup && posedShadowSetup(side.shadowSetup, context);
  const shadows = shadowSetup && shadowsOf(shadowSetup, slots, constants);
  const packed = packedLights(frame.picture, slots, context.termsOff);
  /** @type {Uniforms} */
  const uniforms = {
    ...frame.picture.uniforms,
    ...shadows?.uniforms,
    ...packed.uniforms,
    uVPMatrix: view.matrix,
    uCamera: subtract(view.viewpoint, side.origin),
  };
  if (pose?.rows.length === 1) {
    uniforms.uMMatrix = relativeTo(pose.rows[0], side.origin);
    uniforms.uNormalMatrix = normalMatrixOf(pose.rows[0]);
  }
  if (uniforms.uMMatrix) uniforms.uMVPMatrix = multiply(view.matrix, uniforms.uMMatrix);

  const isShown = (/** @type {Draw} */ { lamp }) => !(lamp && lights[lamp.light].isOff);
  const surfaces = backToFront(posedDraws(frame.picture.draws.filter(isShown), context), view).map(
    (draw) => updatedDraw(draw, context, uniforms),
  );
  const draws = context.wireframe ? withWireframe(surfaces, context) : surfaces;
  const picture = { draws, uniforms, block: packed.block };
  return { ...frame, picture, layers: shadows?.layers, pose };
}

/** @param {Draw[]} surfaces @param {FrameContext} context @returns {Draw[]} */
function withWireframe(surfaces, context) {
  return [
    ...surfaces.map((draw) => ({ ...draw, state: { ...draw.state, depth_offset: 1 } })),
    ...posedDraws(context.side.wireframe, context).map((draw) => ({ ...draw, isWireframe: true })),
  ];
}

/** @type {WeakMap<ShadowSetup, {pose: object, posed: ShadowSetup}>} */
const lastShadowSetups = new WeakMap();

/** The very same object for one pose, so that its maps are drawn once. @param {ShadowSetup} setup @param {FrameContext} context */
function posedShadowSetup(setup, context) {
  const [{ pose, side }, last] = [context, lastShadowSetups.get(setup)];
  if (!pose || last?.pose === pose) return last?.posed ?? setup;
  const all = pose.rowBounds.map((it) => ({ ...it, centre: subtract(it.centre, side.origin) }));
  const objects = all.filter((_, row) => row !== setup.omittedRow);
  const [region, scene] = [objects, all].map(boundsAround);
  const posed = { ...setup, objects, region, scene, casters: posedDraws(setup.casters, context) };
  lastShadowSetups.set(setup, { pose, posed });
  return posed;
}

/**
 * Puts each draw's instances where the pose has them. A clip can mirror some, and those then need a
 * draw of their own.
 * @param {Draw[]} draws @param {FrameContext} context @returns {Draw[]}
 */
function posedDraws(draws, { pose, side }) {
  return draws.flatMap((draw) => {
    const { moving, meshCentre, dynamic } = draw;
    if (!moving || !pose) return draw;
    const models = moving.rows.map((row) => pose.rows[row]);
    const windings = models.map(isMirrored);
    return [...new Set(windings)].map((clockwise) => {
      const records = new Float32Array(16 * models.length); // zeros draw nothing
      for (const [at, model] of models.entries()) {
        if (windings[at] !== clockwise) continue;
        records.set(instanceRecord(relativeTo(model, side.origin), clockwise), 16 * at);
      }
      return {
        ...draw,
        records,
        state: clockwise === draw.state.clockwise ? draw.state : { ...draw.state, clockwise },
        centre: meshCentre && subtract(transform(models[0], meshCentre).slice(0, 3), side.origin),
        dynamic: dynamic && { ...dynamic, model: relativeTo(models[0], dynamic.origin) },
      };
    });
  });
}

/** Sorts the blended draws, and leaves the opaque ones where they are. @param {Draw[]} draws @param {View} view */
function backToFront(draws, { forward }) {
  /** @param {Draw} draw */
  const depth = (draw) => dot(draw.centre ?? [], forward);
  const blended = draws.filter((draw) => draw.centre).sort((a, b) => depth(b) - depth(a));
  let next = 0;
  return draws.map((draw) => (draw.centre ? blended[next++] : draw));
}

/** @param {Draw} draw @param {FrameContext} context @param {Uniforms} passUniforms */
function updatedDraw(draw, context, passUniforms) {
  const { dynamic, lamp } = draw;
  const dark = context.termsOff.includes("ambient") && draw.withoutAmbient;
  const products = draw.uniforms.uLightProducts;
  if (!lamp && !dynamic && !dark && !products) return draw;
  const uniforms = { ...draw.uniforms, ...dark };
  if (products) {
    uniforms.uLightProducts = switchedColors(products, context.lights, context.termsOff);
  }
  if (dynamic) followInputs(uniforms, dynamic, context, passUniforms);
  if (lamp) {
    const { camera, viewpoint, size, focalLength } = context.view;
    const viewHeight = (distance(viewpoint, camera.target) * Math.min(...size)) / focalLength;
    const centre = subtract(context.lights[lamp.light].position, context.side.origin);
    uniforms.uLamp = [...centre, lamp.size * viewHeight];
  }
  return { ...draw, uniforms };
}

/** @param {Uniforms} uniforms @param {DynamicInputs} dynamic @param {FrameContext} context @param {Uniforms} passUniforms */
function followInputs(uniforms, dynamic, context, passUniforms) {
  for (const [name, { input, lights }] of Object.entries(dynamic.semantics)) {
    const exported = uniforms[name] ?? [];
    const width = exported.length / lights.length;
    uniforms[name] = lights.length
      ? lights.flatMap((light, at) => {
          const own = exported.slice(width * at, width * (at + 1));
          return light === null ? own : lightInput(input, own, light, dynamic, context);
        })
      : (viewInput(input, dynamic, context) ?? passUniforms[input] ?? exported);
  }
}

/** @param {string} input @param {DynamicInputs} dynamic @param {FrameContext} context */
function viewInput(input, { model, origin }, { view, seconds }) {
  const { camera, projection, size } = view;
  const viewMatrix = () => viewMatrixFrom(subtract(camera.position, origin), cameraBasis(camera));
  if (input === "uMVPMatrix") return multiply(projection, multiply(viewMatrix(), model));
  if (input === "uMVMatrix") return multiply(viewMatrix(), model);
  if (input === "uVMatrix") return viewMatrix();
  if (input === "uNormalMatrix") return normalMatrixOf(model);
  if (input === "uCamera") return subtract(view.viewpoint, origin);
  return { uMMatrix: model, uPMatrix: projection, uResolution: size, uTime: [seconds] }[input];
}

/**
 * @param {string} input @param {number[]} exported @param {number} index of the light
 * @param {DynamicInputs} dynamic @param {FrameContext} context
 */
function lightInput(input, exported, index, { model, origin }, context) {
  const { type, position, direction, isOff, newAttenuation } = context.lights[index];
  const member = input.replace(/^light\.|^uLight/, "").toLowerCase();
  if (TERMS.includes(member)) {
    return isOff || context.termsOff.includes(member) ? [0, 0, 0, ...exported.slice(3)] : exported;
  }
  if (member === "attenuation") return newAttenuation ?? exported;
  const term = ATTENUATION_MEMBERS.indexOf(member);
  if (term >= 0) return newAttenuation?.slice(term, term + 1) ?? exported;
  const centre = model.slice(12, 15);
  const location =
    type === "directional"
      ? add(centre, direction, -context.constants.sunDistance * context.view.camera.far)
      : subtract(position, origin);
  if (input === "uLightDirection") return normalize(subtract(location, centre));
  if (input !== "light.direction") return location;
  return type === "point" ? normalize(subtract(centre, location)) : direction;
}
