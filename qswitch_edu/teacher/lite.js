// Opening a lesson also opens the list of files, which fills a phone's screen. This closes it again.
const OPENERS = ["docmanager:open", "filebrowser:open", "filebrowser:go-to-path"];

function makeRoom(app) {
  app.commands.commandExecuted.connect(async (_, { id, result }) => {
    if (!OPENERS.includes(id) || innerWidth >= 700) return;
    await result;
    app.shell.collapseLeft();
  });
}

let started;
Object.defineProperty(window, "jupyterapp", {
  get: () => started,
  set: (app) => makeRoom((started = app)),
});
