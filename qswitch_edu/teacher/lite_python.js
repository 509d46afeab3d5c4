// Tells the learner why no cell runs yet. JupyterLite says nothing when Python fails to start: it throws
// an error, or waits for ever. Only an error is called a failure, since a wait may still end well.
const SLOW_START = 30_000; // milliseconds
const SLOW = {
  type: "info",
  message: "Python is not ready yet. On a slow connection it can take a few minutes. If it takes longer, check your connection and reload.",
};
const FAILED = {
  type: "error",
  message: "Python could not load, so no cell can run. A firewall or a lost connection may have blocked it. Reload the page to try again.",
};
const OPEN_PAGE = "qswitch-edu:open-page";

// A button for the lesson's page on the static site. That site, if there is one, is in the folder above.
async function waysOut(path) {
  const href = `../../${encodeURIComponent(path.replace(/\.ipynb$/, ".html"))}`;
  const reply = await fetch(href, { method: "HEAD" }).catch(() => null);
  return reply?.ok ? [{ label: "Open the page that needs no Python", commandId: OPEN_PAGE, args: { href } }] : [];
}

// Returns a function that watches one notebook. They share one notice, which goes once any Python answers.
function pythonWatcher({ commands, shell }) {
  const told = new Set();
  let answered = false;
  let notice = null;

  function dismiss() {
    notice?.then((id) => commands.execute("apputils:dismiss-notification", { id }));
    notice = null;
  }

  async function tell(news) {
    if (answered) return;
    const actions = await waysOut(shell.currentWidget?.context?.path ?? "index.html");
    if (answered || told.has(news) || told.has(FAILED)) return;
    told.add(news);
    dismiss();
    notice = commands.execute("apputils:notify", { ...news, options: { autoClose: false, actions } });
  }

  commands.addCommand(OPEN_PAGE, { execute: ({ href }) => location.assign(href) });
  for (const kind of ["error", "unhandledrejection"]) {
    addEventListener(kind, ({ message, reason }) => {
      if (/pyodide|wasm/i.test(message ?? reason?.message ?? reason)) tell(FAILED);
    });
  }

  return ({ sessionContext }) => {
    sessionContext.statusChanged.connect((_, status) => {
      answered ||= status === "idle";
      if (answered) dismiss();
    });
    setTimeout(() => sessionContext.isDisposed || tell(SLOW), SLOW_START);
  };
}
