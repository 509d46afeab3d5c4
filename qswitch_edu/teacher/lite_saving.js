// Saving in the browser edition. All tabs of a browser share one store of files, so there is one rule:
// a tab never saves over work that it has not seen. It carries on in a copy, and says so.
const SAVE_AFTER = 700; // milliseconds

const succeeded = (request) => new Promise((resolve, reject) => {
  request.onsuccess = () => resolve(request.result);
  request.onerror = () => reject(request.error);
});

// Runs one job at a time, across all tabs. The lock is a transaction, which lasts while it has a request
// to answer. navigator.locks would be plainer, but a site that is served over plain HTTP does not have it.
async function inTurn(job) {
  const opening = indexedDB.open("qswitch-edu:saving");
  opening.onupgradeneeded = () => opening.result.createObjectStore("lock");
  const database = await succeeded(opening);
  const lock = database.transaction("lock", "readwrite").objectStore("lock");
  let working = true;
  function hold() {
    if (working) lock.count().onsuccess = hold;
  }
  try {
    await succeeded(lock.count());
    hold();
    return await job();
  } finally {
    working = false;
    database.close();
  }
}

// The part of a file that is a learner's work. Starting Python changes a notebook's metadata, which is
// not work: saving that would hide any newer version of the lesson, and warning of it would cry wolf.
function workIn(content) {
  if (!content.cells) return content;
  return JSON.stringify(content.cells.map((cell) => [cell.cell_type, cell.source, cell.execution_count, cell.outputs]));
}

// What the store knows of a file, without its content. Null if there is no such file.
async function lookUp(contents, path) {
  try {
    return await contents.get(path, { content: false });
  } catch (error) {
    if (error.response?.status === 404) return null;
    throw error;
  }
}

// Gives an open document a new name, and leaves the stored file alone. The app takes this for a rename,
// so the cursor, the undo history and the running Python all stay.
async function moveToCopy(contents, context) {
  let { path } = context;
  do {
    path = path.replace(/(\.[^./]*)?$/, " (copy)$1");
  } while (await lookUp(contents, path));
  contents.fileChanged.emit({
    type: "rename",
    oldValue: { path: context.path },
    newValue: { ...context.contentsModel, path, name: path.split("/").pop() },
  });
}

function sayWhereWorkIs(app, original, copy) {
  return app.commands.execute("apputils:notify", {
    message: `This tab now saves your work in “${copy}”.\nAnother tab changed the original, and that work is safe too.`,
    type: "info",
    options: {
      autoClose: false,
      actions: [{ label: "Open the original", commandId: "docmanager:open", args: { path: original } }],
    },
  });
}

// JupyterLite lets a rename replace a file without a word, as when a copy is given its lesson's name.
// A lesson that nobody has worked in may be replaced. It is downloaded from the site, not from a blob.
function guardRenames(app) {
  const { contents } = app.serviceManager;
  const rename = contents.rename.bind(contents);
  contents.rename = (from, to) => inTurn(async () => {
    const address = await contents.getDownloadUrl(to);
    URL.revokeObjectURL(address);
    if (!address.startsWith("blob:")) return rename(from, to);
    const message = `“${to}” already holds saved work. Rename or delete it first.`;
    // The File menu does not show the error.
    app.commands.execute("apputils:notify", { message, type: "error", options: { autoClose: false } });
    throw new Error(message);
  });
}

// Saves a document soon after each change, and holds every other way of saving it to the rule.
function keepWork(app, context) {
  const { contents } = app.serviceManager;
  const { model } = context;
  const overwrite = context.save.bind(context);
  const revert = context.revert.bind(context);
  const work = () => workIn(model.sharedModel.cells ? model.toJSON() : model.toString());
  const version = (savedWork) => ({ work: savedWork, time: context.contentsModel.last_modified });
  let seen = version(work()); // the stored file, as this tab last read or wrote it
  let timer = 0;
  const hasNewWork = () => !context.isDisposed && work() !== seen.work;

  // A new time alone proves nothing, since a rename gives a file one. But reading a lesson needs the
  // network even if it is stored, and a file that cannot be read must be taken to have changed.
  async function changedElsewhere() {
    const file = await lookUp(contents, context.path);
    if (!file || file.last_modified === seen.time) return false;
    const { type, format } = context.contentsModel;
    const stored = await contents.get(context.path, { content: true, type, format }).catch(() => null);
    return !stored || workIn(stored.content) !== seen.work;
  }

  async function write() {
    if (context.isDisposed) return;
    const written = work();
    context.lastModifiedCheckMargin = Infinity; // or JupyterLab asks, with the focus on Overwrite
    await overwrite();
    seen = version(written);
  }

  async function writeCopy() {
    const original = context.path;
    await moveToCopy(contents, context);
    await write();
    sayWhereWorkIs(app, original, context.contentsModel.name);
    app.shell.layoutModified.emit(); // so that the next visit opens the copy
  }

  context.save = () => inTurn(async () => {
    if (!(await changedElsewhere())) await write();
    else if (hasNewWork()) await writeCopy();
  });

  context.revert = async () => {
    await revert();
    seen = version(work());
  };

  function clearFalseAlarm() {
    if (!context.isDisposed && !hasNewWork()) model.dirty = false;
  }

  async function autosave() {
    try {
      if (hasNewWork()) await context.save();
    } finally {
      timer = 0;
    }
    if (hasNewWork()) saveSoon();
    else clearFalseAlarm();
  }

  function saveSoon() {
    timer ||= setTimeout(autosave, SAVE_AFTER);
  }

  model.contentChanged.connect(saveSoon);
  model.stateChanged.connect(() => model.dirty && saveSoon());
  addEventListener("beforeunload", clearFalseAlarm, { capture: true });
  saveSoon();
}
