// Watching for the kernel's answer to each change, so that an old picture never passes for new.
//
// After a change, the page asks the kernel to echo a number. The kernel takes messages in order, so
// the echo means that the change has been dealt with. ipywidgets holds back a control's newest value
// while an older one is on its way, so the page asks again if anything happened in the meantime.

const PATIENCE = 1200; // milliseconds before the learner is told that there is no answer yet
const NOTICES = {
  fresh: "",
  busy: "Waiting for Python. If it is busy, the picture will catch up. If it has stopped, run the cells again.",
  lost: "Python has stopped or restarted, so this picture cannot change. To bring it to life, choose Run ▸ Run All Cells.",
};

// `report(status, notice)` hears of every change of status. Call `expect` after each change.
// `hasGone()` only chooses the words: a message is sent whatever it says.
export function watchAnswers(feed, hasGone, report, signal) {
  let [asked, again, timer, since] = [null, false, 0, 0];
  const tell = (status) => report(status, NOTICES[status]);

  function send(message) {
    try {
      feed.send(message);
    } catch {
      tell("lost"); // there is no connection to send it on
    }
  }

  function ask() {
    clearTimeout(timer);
    [asked, again, since] = [Math.random(), false, performance.now()];
    setTimeout(() => send({ echo: asked })); // a control sends its change only after its listeners have run
    timer = setTimeout(() => tell(hasGone() ? "lost" : "busy"), PATIENCE);
  }

  function expect() {
    // A question may have been lost with the connection, so a late one is asked afresh.
    if (asked === null || performance.now() - since > 2 * PATIENCE) ask();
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
      const gone = hasGone();
      if (gone !== wasGone) tell(gone ? "lost" : "fresh");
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
