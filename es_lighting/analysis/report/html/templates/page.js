const wipes = document.querySelectorAll(".wipe");
let line = 50;

// One line for all pictures, so that it stays put when another is chosen.
function moveLine(percent) {
  line = Math.min(Math.max(percent, 0), 100);
  for (const wipe of wipes) {
    wipe.style.setProperty("--line-at", `${line}%`);
    wipe.setAttribute("aria-valuenow", Math.round(line));
  }
}

for (const wipe of wipes) {
  const follow = (event) => {
    const box = wipe.getBoundingClientRect();
    moveLine((100 * (event.clientX - box.left)) / box.width);
  };
  wipe.addEventListener("pointerdown", (event) => {
    wipe.setPointerCapture(event.pointerId);
    // A finger may be about to scroll the page instead.
    if (event.pointerType !== "touch") follow(event);
  });
  wipe.addEventListener("pointermove", (event) => {
    if (wipe.hasPointerCapture(event.pointerId)) follow(event);
  });
  wipe.addEventListener("pointerup", follow);
  wipe.addEventListener("keydown", (event) => {
    const to = { ArrowLeft: line - 2, ArrowRight: line + 2, Home: 0, End: 100 }[event.key];
    if (to !== undefined) {
      event.preventDefault();
      moveLine(to);
    }
  });
}

document.querySelector(".tabs")?.addEventListener("change", (event) => {
  document.querySelectorAll(".capture").forEach((capture, at) => {
    capture.hidden = at !== Number(event.target.value);
  });
});
