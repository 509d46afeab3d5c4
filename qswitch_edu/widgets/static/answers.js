// Watching for the kernel's answer to each change, so that an old picture never passes for new.
//
// After a change, the page asks the kernel to echo a number. The kernel takes messages in order, so
// the echo means that the change has been dealt with. ipywidgets holds back a control's newest value
// while an older one is on its way, so the page asks again if anything happened in the meantime.
import { kernelState } from "./jupyter.js";

const ANSWER_TIME_LIMIT = 2500; // milliseconds
const NOTICES = {
  fresh: "",
  busy: "Python is busy. The picture will catch up when it is free.",
  lost: "Python has stopped or restarted, so this picture cannot change. To bring it to life, choose Run ▸ Run All Cells.",
};

// `report(status, notice)` hears of every change of status. Call `expect` after each change.
export function watchAnswers(feed, report, signal) {
  let [asked, again, timer, since, lastBusy] = [null, false, 0, 0, 0];
  const tell = (status) => report(status, NOTICES[status]);

  function send(message) {
    if (kernelState(feed) !== "gone") feed.send(message, {});
  }

  function check() {
    const [state, now] = [kernelState(feed), performance.now()];
    if (state === "busy") lastBusy = now;
    if (state === "gone" || now - lastBusy > ANSWER_TIME_LIMIT) tell("lost");
    else if (state === "busy" && now - since > 1000) tell("busy");
    timer = setTimeout(check, 250);
  }

  function ask() {
    clearTimeout(timer);
    [asked, again, since, lastBusy] = [Math.random(), false, performance.now(), performance.now()];
    setTimeout(() => send({ echo: asked })); // a control sends its change only after its listeners have run
    timer = setTimeout(check, 250);
  }

  function expect() {
    // A question may have been lost with the connection, so a late one is asked afresh.
    if (asked === null || performance.now() - since > ANSWER_TIME_LIMIT) ask();
    else again = true;
  }

  function answered({ echo }) {
    if (echo !== asked) return;
    clearTimeout(timer);
    asked = null;
    tell("fresh");
    if (again) ask();
  }

  // Say so as soon as the kernel has gone, with no change to wait for. No one event tells of every way.
  function watchKernel() {
    let wasGone = false;
    const watcher = setInterval(() => {
      const gone = kernelState(feed) === "gone";
      if (gone !== wasGone && asked === null) tell(gone ? "lost" : "fresh");
      wasGone = gone;
    }, 400);
    signal.addEventListener("abort", () => clearInterval(watcher));
  }

  const drew = () => { again = true; };
  feed.on("msg:custom", answered);
  feed.on("change:data", drew);
  signal.addEventListener("abort", () => {
    clearTimeout(timer);
    feed.off("msg:custom", answered);
    feed.off("change:data", drew);
  });
  return { expect, send, watchKernel };
}
