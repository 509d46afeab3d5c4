// What the browser edition adds to JupyterLite. It runs before the app has started, in one script with
// lite_saving.js and lite_python.js.
const OPENERS = ["docmanager:open", "filebrowser:open", "filebrowser:go-to-path"];
// All tabs share one stored layout. So each tab remembers its own document, for when it is reloaded.
const IN_FRONT = `qswitch-edu:in-front:${location.pathname}`;
const wanted = new URLSearchParams(location.search).get("path") ?? sessionStorage.getItem(IN_FRONT);

function rememberDocument(app) {
  const path = app.shell.currentWidget?.context?.path;
  if (path) sessionStorage.setItem(IN_FRONT, path);
  else sessionStorage.removeItem(IN_FRONT);
}

// Opening a lesson also opens the list of files, which fills a phone's screen. This closes it again.
function makeRoom(app) {
  app.commands.commandExecuted.connect(async (_, { id, result }) => {
    if (!OPENERS.includes(id) || innerWidth >= 700) return;
    await result;
    app.shell.collapseLeft();
  });
}

async function attach(app) {
  makeRoom(app);
  guardRenames(app);
  const watchPython = pythonWatcher(app);
  await app.started;
  const seen = new WeakSet();
  function watchDocuments() {
    for (const widget of app.shell.widgets("main")) {
      if (!widget.context || seen.has(widget.context)) continue;
      seen.add(widget.context);
      widget.context.ready.then(() => keepWork(app, widget.context));
      if (widget.sessionContext) watchPython(widget);
    }
  }
  app.shell.layoutModified.connect(watchDocuments);
  app.shell.currentChanged.connect(watchDocuments);
  // Restoring the last visit's tabs can bring one of them in front of the lesson that was asked for.
  await app.restored;
  if (wanted && app.shell.currentWidget?.context?.path !== wanted) await app.commands.execute("docmanager:open", { path: wanted });
  addEventListener("visibilitychange", () => rememberDocument(app));
  watchDocuments();
}

let started;
Object.defineProperty(window, "jupyterapp", {
  get: () => started,
  set: (app) => { attach((started = app)); },
});
