// Recomputes the uniforms of an exported frame that depend on the camera and the lights.

import { cameraBasis } from "./camera.js";
import { shadowsOf } from "./shadows.js";
import { add, distance, dot, multiply, normalize, subtract, viewMatrixFrom } from "./vectors.js";

/** @typedef {{side: Side, view: View, lights: Light[], seconds: number, constants: Description["constants"]}} FrameContext */

/** @param {Frame} frame @param {FrameContext} frameContext @returns {Frame} */
export function updatedFrame(frame, frameContext) {
  const { side, view, constants } = frameContext;
  const eye = view.camera.position;
  const lights = frameContext.lights.map((light) =>
    light.follow_camera ? { ...light, position: eye, direction: view.forward } : light,
  );
  const slots = lights
    .map((light) => ({ ...light, position: subtract(light.position, side.origin) }))
    .sort((a, b) => a.slot - b.slot);
  const shadows = side.shadowSetup && shadowsOf(side.shadowSetup, slots, constants);
  /** @type {Uniforms} */
  const uniforms = {
    ...frame.picture.uniforms,
    ...shadows?.uniforms,
    uViewProjection: view.matrix,
    uCamera: subtract(eye, side.origin),
    uLightPosition: slots.flatMap((light) => light.position),
    uLightDirection: slots.flatMap((light) => light.direction),
  };
  if (uniforms.uModel) uniforms.uModelViewProjection = multiply(view.matrix, uniforms.uModel);

  const block = frame.picture.block?.slice();
  for (const { slot, position, direction } of slots) {
    block?.set(position, 4 * slot);
    block?.set(direction, 4 * (slots.length + slot));
  }
  const context = { ...frameContext, lights };
  const draws = backToFront(frame.picture.draws, view).map((draw) => updatedDraw(draw, context));
  return { ...frame, picture: { draws, uniforms, block }, layers: shadows?.layers };
}

/** Sorts the blended draws, and leaves the opaque ones where they are. @param {Draw[]} draws @param {View} view */
function backToFront(draws, { forward }) {
  /** @param {Draw} draw */
  const depth = (draw) => dot(draw.centre ?? [], forward);
  const blended = draws.filter((draw) => draw.centre).sort((a, b) => depth(b) - depth(a));
  let next = 0;
  return draws.map((draw) => (draw.centre ? blended[next++] : draw));
}

/** @param {Draw} draw @param {FrameContext} context */
function updatedDraw(draw, context) {
  if (!draw.lamp && !draw.userInputs && !draw.uniforms.uModel) return draw;
  const uniforms = { ...draw.uniforms };
  if (draw.userInputs) {
    for (const [name, semantic] of Object.entries(draw.userInputs.semantics)) {
      uniforms[name] = userInput(semantic, draw.userInputs.model, context);
    }
  }
  if (uniforms.uModel && !draw.userInputs?.semantics.uModelViewProjection) {
    uniforms.uModelViewProjection &&= multiply(context.view.matrix, uniforms.uModel);
  }
  if (draw.lamp) {
    const { camera, size, focalLength } = context.view;
    const viewHeight = (distance(camera.position, camera.target) * Math.min(...size)) / focalLength;
    const centre = subtract(context.lights[draw.lamp.light].position, context.side.origin);
    uniforms.uLamp = [...centre, draw.lamp.size * viewHeight];
  }
  return { ...draw, uniforms };
}

/**
 * An input of a user's shader. Those work in world space, with no floating origin.
 * @param {{kind: string, light: number}} semantic @param {Matrix} model @param {FrameContext} context
 */
function userInput({ kind, light }, model, { view, lights, seconds, constants }) {
  const { camera, projection, size } = view;
  const viewMatrix = () => viewMatrixFrom(camera.position, cameraBasis(camera));
  if (kind === "uMVPMatrix") return multiply(projection, multiply(viewMatrix(), model));
  if (kind === "uVMatrix") return viewMatrix();
  const plain = {
    uPMatrix: projection,
    uCamera: camera.position,
    uResolution: size,
    uTime: [seconds],
  }[kind];
  if (plain) return plain;
  const { type, position, direction } = lights[light];
  const centre = model.slice(12, 15);
  const lightPosition =
    type === "directional" ? add(centre, direction, -constants.sunDistance * camera.far) : position;
  if (kind === "position") return lightPosition;
  if (kind === "towards") return normalize(subtract(lightPosition, centre));
  return type === "point" ? normalize(subtract(centre, lightPosition)) : direction;
}
