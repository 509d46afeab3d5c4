// All that leans on how ipywidgets and JupyterLab are built, rather than on what they document.
// It only polishes: a widget works where none of it applies. jupyter.css does the same for styles.

// ipywidgets leaves its slider handles without names for screen readers.
export function nameSliders(frame) {
  for (const handle of frame.querySelectorAll("[role=slider]")) {
    handle.setAttribute("aria-label", handle.closest(":has(> label)")?.querySelector("label").textContent ?? "");
  }
}

// The page holds on to removed ipywidgets views, and a slider keeps its listeners unless destroyed.
export function sliderRelease(frame) {
  const sliders = [...frame.querySelectorAll(".noUi-target")];
  return () => sliders.forEach((slider) => slider.noUiSlider?.destroy());
}

// Jupyter takes plain keys, such as R and the arrows, unless the focused element says not to.
// Shift+Enter and Ctrl+S still reach it.
export function keepPlainKeys(frame, signal) {
  addEventListener("keydown", ({ target, key, ctrlKey, metaKey, altKey, shiftKey }) => {
    const plain = !(ctrlKey || metaKey || altKey || (shiftKey && key === "Enter"));
    if (frame.contains(target)) target.toggleAttribute("data-lm-suppress-shortcuts", plain);
  }, { signal, capture: true });
}

// Whether the kernel is known to have lost the model with this reference. Only JupyterLab can say.
export function kernelHasGone(model, reference) {
  try {
    const { kernel } = model.widget_manager;
    return kernel === null || kernel.hasComm(reference.split(":")[1]) === false;
  } catch {
    return false; // another front end has no such kernel, or wraps it
  }
}

// Run All leaves the notebook at its last cell. A panel with the class qs-opening takes the reader back to the top.
export function rewindAfterRunAll(frame) {
  const notebook = frame.closest(".jp-Notebook");
  const ranAll = [...(notebook?.querySelectorAll(".jp-Cell") ?? [])].at(-1)?.matches(".jp-mod-active");
  if (ranAll && frame.matches(".qs-opening")) notebook.querySelector(".jp-WindowedPanel-outer")?.scrollTo(0, 0);
}

// Shift+Enter moves on to the next cell, and the output then grows upwards, out of sight.
export function revealIfJustRun(frame) {
  const cell = frame.closest(".jp-Cell");
  const justRun = cell?.matches(".jp-mod-active, :has(+ .jp-mod-active)");
  if (justRun) frame.scrollIntoView({ block: "nearest" });
}
