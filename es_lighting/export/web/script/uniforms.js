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
    uVPMatrix: view.matrix,
    uCamera: subtract(eye, side.origin),
    uPackedLightPosition: slots.flatMap((light) => light.position),
    uPackedLightDirection: slots.flatMap((light) => light.direction),
  };
  if (uniforms.uMMatrix) uniforms.uMVPMatrix = multiply(view.matrix, uniforms.uMMatrix);

  const block = frame.picture.block?.slice();
  for (const { slot, position, direction } of slots) {
    block?.set(position, 4 * slot);
    block?.set(direction, 4 * (slots.length + slot));
  }
  const context = { ...frameContext, lights };
  const draws = backToFront(frame.picture.draws, view).map((draw) =>
    updatedDraw(draw, context, uniforms),
  );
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

/** @param {Draw} draw @param {FrameContext} context @param {Uniforms} passUniforms */
function updatedDraw(draw, context, passUniforms) {
  const { dynamic } = draw;
  if (!draw.lamp && !dynamic) return draw;
  const uniforms = { ...draw.uniforms };
  if (dynamic) {
    for (const [name, { input, lights }] of Object.entries(dynamic.semantics)) {
      const exported = uniforms[name];
      uniforms[name] = lights.length
        ? lights.flatMap((light, at) =>
            light === null
              ? exported.slice(3 * at, 3 * at + 3)
              : lightInput(input, context.lights[light], dynamic, context),
          )
        : (viewInput(input, dynamic, context) ?? passUniforms[input] ?? exported);
    }
  }
  if (draw.lamp) {
    const { camera, size, focalLength } = context.view;
    const viewHeight = (distance(camera.position, camera.target) * Math.min(...size)) / focalLength;
    const centre = subtract(context.lights[draw.lamp.light].position, context.side.origin);
    uniforms.uLamp = [...centre, draw.lamp.size * viewHeight];
  }
  return { ...draw, uniforms };
}

/** @param {string} input @param {DynamicInputs} dynamic @param {FrameContext} context */
function viewInput(input, { model, origin }, { view, seconds }) {
  const { camera, projection, size } = view;
  const eye = subtract(camera.position, origin);
  const viewMatrix = () => viewMatrixFrom(eye, cameraBasis(camera));
  if (input === "uMVPMatrix") return multiply(projection, multiply(viewMatrix(), model));
  if (input === "uMVMatrix") return multiply(viewMatrix(), model);
  if (input === "uVMatrix") return viewMatrix();
  return { uPMatrix: projection, uCamera: eye, uResolution: size, uTime: [seconds] }[input];
}

/** @param {string} input @param {Light} light @param {DynamicInputs} dynamic @param {FrameContext} context */
function lightInput(input, { type, position, direction }, { model, origin }, { view, constants }) {
  const centre = model.slice(12, 15);
  const location =
    type === "directional"
      ? add(centre, direction, -constants.sunDistance * view.camera.far)
      : subtract(position, origin);
  if (input === "uLightDirection") return normalize(subtract(location, centre));
  if (input !== "light.direction") return location;
  return type === "point" ? normalize(subtract(centre, location)) : direction;
}
