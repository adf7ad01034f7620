// Ties the page's elements to the state.

import { element } from "./elements.js";
import { connectLightMarker, connectOrbit, connectWipe } from "./gestures.js";
import { TERMS } from "./lights.js";
import { measureSides } from "./measure.js";
import { reportOn } from "./report.js";
import { createSlider, lightSliders, sliderFor, timeSlider } from "./sliders.js";

/** @typedef {import("./state.js").State} State */

const HIGHLIGHTS = { phong: "Phong highlight", "blinn-phong": "Blinn-Phong highlight" };

/** Returns a function that refreshes the controls from the state. @param {import("./compositor.js").Compositor} compositor */
export function connectControls(compositor) {
  const { state } = compositor;
  connectOrbit(compositor);
  connectWipe(element("handle"), compositor);
  connectMeasure(compositor);
  const refreshers = [
    connectScenes(state),
    connectSliders(state),
    connectButtons(state),
    ...[...TERMS, "wireframe"].map((name) => connectSwitch(state, name, () => name)),
    connectSwitch(state, "light-on", () => `light${state.control?.light}.on`),
    ...["light", "highlight"].map((name) => connectList(state, name)),
    ...[0, 1].map((side) => connectLightMarker(element(`marker-${side}`), compositor, side)),
  ];
  return () => {
    for (const refresh of refreshers) refresh();
    element("stage").classList.toggle("stacked", compositor.layout.stacked);
    element("stage").style.setProperty("--wipe", `${state.settings.get("wipe")}%`);
  };
}

/** Next and previous, and all the text that belongs to a scene. @param {State} state */
function connectScenes(state) {
  const { scenes } = state.description;
  const list = element("scenes", HTMLSelectElement);
  const steps = /** @type {const} */ ([
    [element("previous"), -1],
    [element("next"), 1],
  ]);
  element("lesson").hidden = scenes.length < 2;
  list.append(
    ...scenes.map(({ title }, at) => new Option(`${at + 1} of ${scenes.length}: ${title}`)),
  );
  list.onchange = () => state.open(list.selectedIndex);
  for (const [button, step] of steps) {
    button.onclick = () => scenes[state.index + step] && state.open(state.index + step);
  }
  let shown = -1;
  return () => {
    if (shown === state.index) return;
    shown = list.selectedIndex = state.index;
    const { title, caption, notes, sides, controls, specularModels } = state.scene;
    document.title = title;
    const texts = { title, caption, left: sides[0].label, right: sides[1].label, report: "" };
    for (const [id, text] of Object.entries(texts)) element(id).textContent = text;
    element("notes").textContent = notes.join(" ");
    element("copy").hidden = true;
    for (const [button, step] of steps) {
      button.setAttribute("aria-disabled", String(!scenes[state.index + step]));
    }
    const lights = controls.map(({ name, light }) => new Option(name, String(light)));
    element("light").replaceChildren(...lights);
    element("lights").hidden = lights.length < 2;
    const models = specularModels.map((model, at) => new Option(HIGHLIGHTS[model], String(at)));
    element("highlight").replaceChildren(...models);
    element("highlight").hidden = models.length < 2;
  };
}

/** @param {State} state */
function connectSliders(state) {
  let madeFor = "";
  /** @type {ReturnType<typeof createSlider>[]} */
  let sliders = [];
  return () => {
    const key = String([state.index, state.control?.light]);
    if (key !== madeFor) {
      const groups = {
        sliders: state.control ? lightSliders(state, state.control) : [],
        wipe: sliderFor(state, "wipe", "Wipe", { unit: "%" }),
        time: timeSlider(state),
      };
      sliders = Object.entries(groups).flatMap(([id, group]) => {
        const created = group.map(createSlider);
        element(id).replaceChildren(...created.map(({ node }) => node));
        return created;
      });
      madeFor = key;
    }
    for (const { refresh } of sliders) refresh();
  };
}

/** @param {State} state */
function connectButtons(state) {
  const [modes, play] = [element("modes").querySelectorAll("input"), element("play")];
  for (const input of modes) {
    input.onchange = () => {
      state.mode = input.value;
      state.onChange();
    };
  }
  element("reset").onclick = () => state.open(state.index);
  play.onclick = () => {
    state.isPlaying = !state.isPlaying;
    state.onChange();
  };
  return () => {
    for (const input of modes) input.checked = input.value === state.mode;
    document.body.dataset.mode = state.mode;
    element("clock").hidden = !(state.scene.duration || state.scene.readsClock);
    const label = state.isPlaying ? "Pause" : "Play";
    if (play.textContent !== label) play.textContent = label; // or Safari would lose a click on it
  };
}

/** @param {State} state @param {string} id @param {() => string} setting */
function connectSwitch(state, id, setting) {
  const input = element(id, HTMLInputElement);
  input.onchange = () => state.set(setting(), Number(input.checked));
  return () => {
    input.disabled = !state.settings.range(setting());
    input.checked = Boolean(state.settings.get(setting()));
  };
}

/** @param {State} state @param {string} setting */
function connectList(state, setting) {
  const list = element(setting, HTMLSelectElement);
  list.onchange = () => state.set(setting, Number(list.value));
  return () => {
    const value = String(state.settings.get(setting));
    if (list.value !== value) list.value = value;
    if (list.selectedIndex < 0) list.selectedIndex = 0;
  };
}

/** @param {import("./compositor.js").Compositor} compositor */
function connectMeasure(compositor) {
  const [button, copy, report] = ["measure", "copy", "report"].map((id) => element(id));
  const progress = element("progress", HTMLProgressElement);
  button.onclick = async () => {
    if (!progress.hidden) return;
    Object.assign(progress, { hidden: false, value: 0 });
    button.setAttribute("aria-disabled", "true"); // `disabled` would lose the keyboard focus
    copy.hidden = true;
    report.textContent = "";
    const { state } = compositor;
    state.isPlaying = false; // or the clip's frames would be timed too
    state.onChange();
    try {
      const { scene } = state;
      const results = await measureSides(compositor, (value) => Object.assign(progress, { value }));
      report.textContent = reportOn(compositor, scene, results);
      Object.assign(copy, { hidden: false, textContent: "Copy" });
    } catch (error) {
      report.textContent = /** @type {Error} */ (error).message;
    }
    progress.hidden = true;
    button.removeAttribute("aria-disabled");
    report.scrollIntoView({ block: "nearest" });
  };
  copy.onclick = () => {
    // navigator.clipboard is not there for a page served over plain http, as to a phone.
    getSelection()?.selectAllChildren(report);
    if (!document.execCommand("copy")) return;
    getSelection()?.removeAllRanges();
    copy.textContent = "Copied";
  };
}
