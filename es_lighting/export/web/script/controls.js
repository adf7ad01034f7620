// Ties the page's elements to the state.

import { element } from "./elements.js";
import { lightBy, orbitBy, wipeBy } from "./gestures.js";
import { measureSides } from "./measure.js";
import { reportOn } from "./report.js";
import { shownSlider, slidersOf } from "./sliders.js";

/** Returns a call that brings them up to date. @param {import("./screen.js").Screen} screen */
export function connectControls(screen) {
  const { state } = screen;
  const picker = element("light", HTMLSelectElement);
  const chosen = () => state.controls.at(picker.selectedIndex);
  /** @type {ReturnType<typeof shownSlider>[]} */
  let sliders = [];
  const offerSliders = () => {
    const control = chosen();
    sliders = control ? slidersOf(screen, control).map(shownSlider) : [];
    element("sliders").replaceChildren(...sliders.map(({ node }) => node));
    state.onChange();
  };
  picker.onchange = offerSliders;
  offerSliders();

  const wipe = shownSlider({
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
    offerSliders();
  };
  orbitBy(screen);
  wipeBy(element("handle"), screen);
  const markers = [0, 1].map((side) => lightBy(element(`marker-${side}`), screen, side, chosen));
  connectMeasure(screen);

  return () => {
    for (const input of modes) input.checked = input.value === state.mode;
    document.body.dataset.mode = state.mode;
    element("stage").classList.toggle("stacked", screen.layout.stacked);
    element("stage").style.setProperty("--wipe", `${100 * state.wipe}%`);
    for (const { refresh } of [...sliders, wipe]) refresh();
    for (const place of markers) place();
  };
}

/** @param {import("./screen.js").Screen} screen */
function connectMeasure(screen) {
  const [button, copy, report] = ["measure", "copy", "report"].map((id) => element(id));
  const progress = element("progress", HTMLProgressElement);
  button.onclick = async () => {
    if (!progress.hidden) return;
    Object.assign(progress, { hidden: false, value: 0 });
    button.setAttribute("aria-disabled", "true"); // `disabled` would lose the keyboard's place
    copy.hidden = true;
    report.textContent = "";
    try {
      const results = await measureSides(screen, (value) => Object.assign(progress, { value }));
      report.textContent = reportOn(screen, results);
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
