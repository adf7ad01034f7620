// Ties the page's elements to the state.

import { element } from "./elements.js";
import { connectLightMarker, connectOrbit, connectWipe } from "./gestures.js";
import { measureSides } from "./measure.js";
import { reportOn } from "./report.js";
import { createSlider, slidersOf } from "./sliders.js";

/** Returns a function that refreshes the controls from the state. @param {import("./compositor.js").Compositor} compositor */
export function connectControls(compositor) {
  const { state } = compositor;
  const picker = element("light", HTMLSelectElement);
  const selected = () => state.controls.at(picker.selectedIndex);
  /** @type {ReturnType<typeof createSlider>[]} */
  let sliders = [];
  const rebuildSliders = () => {
    const control = selected();
    sliders = control ? slidersOf(compositor, control).map(createSlider) : [];
    element("sliders").replaceChildren(...sliders.map(({ node }) => node));
    state.onChange();
  };
  picker.onchange = rebuildSliders;
  rebuildSliders();

  const wipe = createSlider({
    label: "Wipe",
    range: [0, 100],
    unit: "%",
    get: () => 100 * state.wipe,
    set: (percent) => {
      state.wipe = percent / 100;
      state.onChange();
    },
  });
  element("wipe").append(wipe.node);
  const modes = element("modes").querySelectorAll("input");
  for (const input of modes) {
    input.onchange = () => {
      state.mode = input.value;
      state.onChange();
    };
  }
  element("reset").onclick = () => {
    state.reset();
    rebuildSliders();
  };
  connectOrbit(compositor);
  connectWipe(element("handle"), compositor);
  const markers = [0, 1].map((side) =>
    connectLightMarker(element(`marker-${side}`), compositor, side, selected),
  );
  connectMeasure(compositor);

  return () => {
    for (const input of modes) input.checked = input.value === state.mode;
    document.body.dataset.mode = state.mode;
    element("stage").classList.toggle("stacked", compositor.layout.stacked);
    element("stage").style.setProperty("--wipe", `${100 * state.wipe}%`);
    for (const { refresh } of [...sliders, wipe]) refresh();
    for (const place of markers) place();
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
    try {
      const results = await measureSides(compositor, (value) => Object.assign(progress, { value }));
      report.textContent = reportOn(compositor, results);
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
