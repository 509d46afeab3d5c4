// What the browser edition adds to JupyterLite. It runs before the app has started.
const OPENERS = ["docmanager:open", "filebrowser:open", "filebrowser:go-to-path"];
const SAVE_AFTER = 700; // milliseconds
const LONGEST_START = 90_000;
let answered = false; // Python has, so it did load
const wanted = new URLSearchParams(location.search).get("path");

// Opening a lesson also opens the list of files, which fills a phone's screen. This closes it again.
function makeRoom(app) {
  app.commands.commandExecuted.connect(async (_, { id, result }) => {
    if (!OPENERS.includes(id) || innerWidth >= 700) return;
    await result;
    app.shell.collapseLeft();
  });
}

// Save soon after a change. Starting Python changes a notebook's metadata, which is not work: saving
// that would hide any newer version of the lesson, and warning of it would cry wolf.
function keepWork(context) {
  const { model } = context;
  const work = () => (model.sharedModel.cells
    ? JSON.stringify(model.sharedModel.cells.map((cell) => [cell.cell_type, cell.source, cell.execution_count, cell.outputs]))
    : model.toString());
  let [saved, timer] = [work(), 0];
  async function save() {
    const now = work();
    if (!context.isDisposed && now !== saved) await context.save();
    saved = now;
    timer = 0;
    if (context.isDisposed) return;
    if (work() === saved) model.dirty = false;
    else soon();
  }
  const soon = () => { timer ||= setTimeout(() => save().catch(() => { timer = 0; }), SAVE_AFTER); };
  model.contentChanged.connect(soon);
  model.stateChanged.connect(() => model.dirty && soon());
  addEventListener("beforeunload", () => { if (!context.isDisposed && work() === saved) model.dirty = false; }, { capture: true });
  soon();
}

// The site, if there is one, is in the folder above the browser edition.
async function sayPythonFailed(path) {
  if (document.getElementById("qs-no-python")) return;
  const notice = Object.assign(document.createElement("p"), {
    id: "qs-no-python", role: "alert",
    textContent: "Python has not loaded, so no cell can run. A firewall or a lost connection may have blocked the download of Pyodide. Reload to try again. ",
  });
  notice.style.cssText = "position: fixed; inset: 0 0 auto; z-index: 100000; margin: 0; padding: 14px 20px; font: 16px/1.4 system-ui, sans-serif; color: #222; background: #fff1b8";
  document.body.append(notice);
  const href = `../../${encodeURIComponent(path.replace(/\.ipynb$/, ".html"))}`;
  if (!(await fetch(href, { method: "HEAD" }).catch(() => null))?.ok) return notice.append("You can still read the lesson here.");
  return notice.append(Object.assign(document.createElement("a"), { href, textContent: "Open the page that needs no Python.", style: "color: #1a56a8; text-decoration: underline" }));
}

// JupyterLite does not say that Python failed to start. It throws an error, or waits for ever.
function watchPython({ sessionContext, context }) {
  const failed = () => answered || sayPythonFailed(context.path);
  sessionContext.statusChanged.connect((_, status) => {
    answered ||= status === "idle";
    if (answered) document.getElementById("qs-no-python")?.remove();
    else if (status === "dead") failed();
  });
  for (const kind of ["error", "unhandledrejection"]) {
    addEventListener(kind, ({ message, reason }) => /pyodide|wasm/i.test(message ?? reason?.message ?? reason) && failed());
  }
  setTimeout(failed, LONGEST_START);
}

async function attach(app) {
  makeRoom(app);
  await app.started;
  const seen = new WeakSet();
  function watchDocuments() {
    for (const widget of app.shell.widgets("main")) {
      if (!widget.context || seen.has(widget.context)) continue;
      seen.add(widget.context);
      widget.context.ready.then(() => keepWork(widget.context));
      if (widget.sessionContext) watchPython(widget);
    }
  }
  app.shell.layoutModified.connect(watchDocuments);
  app.shell.currentChanged.connect(watchDocuments);
  // Restoring the last visit's tabs can bring one of them in front of the lesson that was asked for.
  await app.restored;
  if (wanted && app.shell.currentWidget?.context?.path !== wanted) await app.commands.execute("docmanager:open", { path: wanted });
  watchDocuments();
}

let started;
Object.defineProperty(window, "jupyterapp", {
  get: () => started,
  set: (app) => { attach((started = app)); },
});
