// Keeps the edited model, asks the server for its results, and shows them.
"use strict";

const PAUSE_MILLISECONDS = 25;
const byId = (id) => document.getElementById(id);
const pictures = Object.fromEntries(["drawing", "shape", "check-figure"].map((id) => [id, new Picture(byId(id))]));
const tables = new Tables(byId("tables"), () => edited("tables"));
const page = crypto.randomUUID();

// `source` is the form that was edited last; the server supplies the other.
const state = { name: "", description: {}, text: "", notes: [], remarks: [], source: "text", view: "tables", units: "si", n: 6, mode: 1 };
let storageKey, timer, columns, problems = [], latest = 0, tablesAreOld = true, lastGood = null;

function remember() {
  try {
    localStorage.setItem(storageKey, JSON.stringify({ ...state, lastGood }));
  } catch {
    byId("status").textContent = "Too large to keep across a reload: download it.";
  }
}

async function post(path, body) {
  const options = { method: "POST", headers: { "Content-Type": "application/json" }, body: JSON.stringify(body) };
  const response = await fetch(path, options).catch(() => {
    throw new Error("The app's server does not answer. Start it again; your edits are kept.");
  });
  if (!response.ok) throw new Error(await response.text());
  return response;
}

function question() {
  const model = state.source === "text" ? { text: state.text } : { description: state.description };
  return { page, ...model, n: state.n, mode: state.mode, units: state.units };
}

function fill(list, texts) {
  list.replaceChildren(...texts.map((text) => make("li", {}, text)));
  list.hidden = !texts.length;
}

function showProblems() {
  const elsewhere = state.view === "tables" ? tables.mark(problems) : problems;
  fill(byId("problems"), elsewhere.map((problem) => problem.text));
  byId("text").setAttribute("aria-invalid", String(problems.length > 0));
  byId("stale").hidden = !problems.length;
}

function complain(error) {
  fill(byId("problems"), error.message.split("\n"));
  byId("status").textContent = "";
}

function showResults(results) {
  const names = results.frequencies.map((hertz, index) => `Mode ${index + 1}: ${hertz.toPrecision(5)} Hz`);
  byId("mode").replaceChildren(...names.map((name, index) => new Option(name, index + 1)));
  byId("mode").value = state.mode = results.mode;
  // The server has escaped all of the user's text in these tables.
  byId("modes").innerHTML = results.table;
  byId("check-table").innerHTML = results.checks?.table ?? "";
  byId("checks").hidden = !results.checks;
  fill(byId("warnings"), [...state.notes, ...results.warnings]);
  fill(byId("remarks"), [...state.remarks, ...results.remarks]);
  pictures.drawing.show(results.drawing);
  pictures.shape.show(results.shape);
  if (results.checks) pictures["check-figure"].show(results.checks.figure);
}

function showView() {
  const asText = state.view === "text";
  byId("text").hidden = !asText;
  byId("tables").hidden = asText;
  byId("as-text").setAttribute("aria-pressed", String(asText));
  byId("as-tables").setAttribute("aria-pressed", String(!asText));
  if (!asText && tablesAreOld && columns) {
    tables.show(state.description, columns, state.units);
    tablesAreOld = false;
  }
  showProblems();
}

async function solve() {
  const number = ++latest;
  const asked = question();
  const slow = setTimeout(() => (byId("status").textContent = "Solving… (the very first run compiles the solver)"), 400);
  try {
    const answer = await (await post("api/solve", asked)).json();
    if (number !== latest) return;
    if (answer.description) [state.description, tablesAreOld] = [answer.description, true];
    if (answer.text !== undefined) byId("text").value = state.text = answer.text;
    // Text that cannot be parsed has no tables, and editing older ones would discard it.
    if (!answer.columns) state.view = "text";
    columns = answer.columns ?? columns;
    problems = answer.problems;
    byId("as-tables").disabled = !answer.columns;
    byId("status").textContent = problems.length ? `${problems.length} to correct` : "Solved";
    if (answer.results) {
      lastGood = structuredClone(asked);
      showResults(answer.results);
    }
    showView();
    remember();
  } catch (error) {
    if (number === latest) complain(error);
  } finally {
    clearTimeout(slow);
  }
}

function edited(source = state.source) {
  state.source = source;
  latest += 1;
  remember();
  clearTimeout(timer);
  timer = setTimeout(solve, PAUSE_MILLISECONDS);
}

function adopt({ name, description, text, notes, remarks = [], source = "text" }) {
  if (state.name) {
    const previous = structuredClone(state);
    byId("undo").onclick = () => adopt(previous);
    byId("undo").hidden = false;
  }
  Object.assign(state, { name, description, text, notes, remarks, mode: 1 });
  byId("text").value = text;
  tables.added.clear();
  tablesAreOld = true;
  edited(source);
}

async function download(ending) {
  byId("status").textContent = "Preparing the download…";
  const blob = await (await post("api/download", { ...question(), text: state.text, ending })).blob();
  const link = make("a", { href: URL.createObjectURL(blob), download: `${state.name.replace(/\.[^.]*$/, "")}.${ending}` });
  link.click();
  setTimeout(() => URL.revokeObjectURL(link.href), 60000);
  byId("status").textContent = "Downloaded";
}

async function openFile() {
  const [file] = byId("file").files;
  if (!file) return;
  const reader = new FileReader();
  await new Promise((resolve) => Object.assign(reader, { onloadend: resolve }).readAsDataURL(file));
  byId("file").value = "";
  adopt(await (await post("api/open", { name: file.name, content: reader.result?.split(",")[1] ?? "" })).json());
}

function listen(id, event, action) {
  byId(id).addEventListener(event, async () => {
    try {
      await action(byId(id).value);
    } catch (error) {
      complain(error);
    }
  });
}

function setView(view) {
  state.view = view;
  showView();
  remember();
}

async function start() {
  const { identity, model, examples, units } = await (await fetch("api/start")).json();
  byId("examples").append(...examples.map((name) => new Option(name.replace(".toml", "").replaceAll("-", " "), name)));
  storageKey = `eigenspan ${identity}`;
  const { lastGood: good, ...kept } = JSON.parse(localStorage.getItem(storageKey) ?? "{}");
  Object.assign(state, kept, units === "us" ? { units } : {});
  byId("units").value = state.units;
  byId("count").value = state.n;
  byId("text").value = state.text;
  playButton(byId("play"), pictures.shape);
  if (!state.name) return adopt(model);
  await solve();
  if (problems.length && good) {
    lastGood = good;
    const { results } = await (await post("api/solve", { ...good, page: `${page} last` })).json();
    if (results && problems.length) showResults(results);
  }
}

listen("text", "input", (text) => ((state.text = text), edited("text")));
listen("units", "change", (units) => ((state.units = units), (tablesAreOld = true), edited()));
listen("count", "input", (count) => ((state.n = Number(count)), edited()));
listen("mode", "change", (mode) => ((state.mode = Number(mode)), edited()));
listen("as-text", "click", () => setView("text"));
listen("as-tables", "click", () => setView("tables"));
listen("load-example", "click", async () => {
  if (byId("examples").value) adopt(await (await fetch(`api/example/${byId("examples").value}`)).json());
  else byId("examples").focus();
});
listen("open", "click", () => byId("file").click());
listen("file", "change", openFile);
listen("save-model", "click", () => download(byId("ending").value));
listen("save-report", "click", () => download("html"));
start().catch(complain);
