// Joins the parts of the page: each change makes a version of the model, and the answer follows it.

import { clearAnswer, showAnswer } from "./answer.js";
import { byId, complain, guarded, make } from "./dom.js";
import { Drawing } from "./drawing.js";
import { History } from "./history.js";
import { get, post, send } from "./server.js";
import { Start } from "./start.js";
import { Tables } from "./tables.js";
import { Views } from "./views.js";

const SLOW_MILLISECONDS = 400;

const versions = new History();
const tables = new Tables(byId("tables"), edit, (row) => drawing.point(row));
const drawing = new Drawing(guarded(editOrSay), (part) => tables.select(part));
const views = new Views((view) => post("view", { ...question(), view }), (key, kind) => tables.addRow(key, kind));
let [mode, latestSolve, queue, storageKey] = [1, 0, Promise.resolve(), ""];

function question() {
  const [units, n, energy] = [byId("units").value, Number(byId("count").value), byId("energy").checked];
  return { text: versions.present.text, units, n, mode, energy };
}

function remember() {
  const kept = { model: versions.present, units: byId("units").value, count: byId("count").value };
  try {
    localStorage.setItem(storageKey, JSON.stringify(kept));
  } catch {
    complain(new Error("The model is too large to keep across a reload. Download it."));
  }
}

function chooseMode(number) {
  mode = number;
  solve({ withViews: views.open === "changes" }).catch(complain);
}

async function solve({ withViews = true } = {}) {
  const number = ++latestSolve;
  const say = () => {
    byId("status").textContent = "Solving… The first use of each part of the solver may compile it, for a minute.";
    byId("answer").classList.add("slow");
  };
  const slow = setTimeout(say, SLOW_MILLISECONDS);
  byId("answer").ariaBusy = "true";
  try {
    const answer = await post("solve", question()).catch((error) => ({
      problems: [{ place: [], text: error.message }],
    }));
    if (number !== latestSolve) return;
    showAnswer(answer, versions.present, { chooseMode, addDampers: guarded(() => editOrSay({ action: "dampers" })) });
    if (answer.scene) drawing.show(answer);
    tables.mark(answer.problems);
    byId("status").textContent = "";
    byId("answer").ariaBusy = "false";
    byId("answer").classList.remove("slow");
    if (withViews) await views.refresh();
  } finally {
    clearTimeout(slow);
  }
}

// Changes wait their turn, since each starts from the text that the one before it left.
function inTurn(change) {
  const done = queue.then(change);
  queue = done.catch(complain);
  return queue;
}

function showVersion(sheets) {
  if (byId("text").value !== versions.present.text) byId("text").value = versions.present.text;
  byId("tab-tables").disabled = !sheets;
  if (sheets) tables.show(sheets);
  else if (views.open === "tables") views.show("text");
  views.sheetKeys = sheets?.map(({ key }) => key) ?? [];
  byId("undo").disabled = !versions.canUndo;
  byId("redo").disabled = !versions.canRedo;
  remember();
  solve().catch(complain);
}

// Gives the reason if the edit is refused.
function edit(change) {
  return inTurn(async () => {
    complain(null);
    if (change.action === "remove") drawing.pick(null);
    const before = versions.present;
    const { text, sheets, refused, warnings } = await post("edit", { ...question(), edit: change });
    if (refused || versions.present !== before) return refused;
    versions.add({ ...before, text, editWarnings: warnings });
    showVersion(sheets);
  });
}

async function editOrSay(change) {
  const refusal = await edit(change);
  if (refusal) throw new Error(refusal);
}

async function readAgain() {
  const asked = versions.present;
  const { sheets } = await post("edit", question());
  if (versions.present === asked) showVersion(sheets);
}

function showScreen(isStart) {
  byId("start").hidden = !isStart;
  byId("work").hidden = byId("working").hidden = isStart;
  byId("back").hidden = !versions.present;
}

// Nothing of one model may pass for the next one's.
function forgetAnswer() {
  [mode, latestSolve] = [1, latestSolve + 1];
  tables.forget();
  drawing.use(null);
  drawing.pick(null);
  drawing.viewer.clear();
  clearAnswer();
}

function adopt({ name, text, notes = [], remarks = [] }) {
  return inTurn(() => {
    versions.add({ name, text, notes, remarks });
    forgetAnswer();
    showScreen(false);
    views.show("tables");
    return readAgain();
  });
}

const step = (back) =>
  inTurn(() => {
    const { name } = versions.present;
    versions.step(back);
    if (versions.present.name !== name) forgetAnswer();
    return readAgain();
  });

async function download(ending) {
  await queue;
  byId("status").textContent = "Preparing the download…";
  const response = await send("download", { ...question(), ending }).finally(() => (byId("status").textContent = ""));
  const name = `${versions.present.name.replace(/\.[^.]*$/, "")}.${ending}`;
  const link = make("a", { href: URL.createObjectURL(await response.blob()), download: name });
  link.click();
  setTimeout(() => URL.revokeObjectURL(link.href), 60000);
}

function shortcut(event) {
  const [key, { target }] = [event.key?.toLowerCase(), event];
  if (key === "escape") drawing.use(null);
  // A value that is being typed has the browser's own undo.
  const isTyping = target.matches("input") && target.value !== target.dataset.shown;
  if (!(event.ctrlKey || event.metaKey) || !["z", "y"].includes(key) || isTyping || byId("work").hidden) return;
  event.preventDefault();
  step(key === "z" && !event.shiftKey);
}

async function begin() {
  const offered = await get("start");
  const start = new Start(offered, adopt);
  storageKey = `eigenspan app ${offered.identity}`;
  const { model = offered.model, units = "si", count = 6 } = JSON.parse(localStorage.getItem(storageKey) ?? "{}");
  byId("units").value = offered.units === "us" ? "us" : units;
  byId("count").value = count;
  byId("units").onchange = () => {
    start.draw();
    if (versions.present) inTurn(readAgain);
  };
  start.draw();
  if (model) await adopt(model);
  else showScreen(true);
}

byId("new").onclick = () => showScreen(true);
byId("back").onclick = () => showScreen(false);
byId("undo").onclick = () => step(true);
byId("redo").onclick = () => step(false);
byId("count").onchange = () => inTurn(readAgain);
byId("energy").onchange = guarded(() => solve({ withViews: false }));
byId("save-model").onclick = guarded(() => download(byId("ending").value));
byId("save-report").onclick = guarded(() => download("html"));
byId("tables").addEventListener("deselect", () => drawing.pick(null));
byId("text").oninput = () => {
  versions.add({ ...versions.present, text: byId("text").value, editWarnings: [] }, true);
  inTurn(readAgain);
};
document.addEventListener("keydown", shortcut);
begin().catch(complain);
