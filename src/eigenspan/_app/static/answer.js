// What is always in view: the verdicts, the frequencies, and the doubts beside them.

import { button, byId, fill, make } from "./dom.js";

const line = (className, head, ...rest) => make("p", { className }, make("b", {}, head), " ", ...rest);
const digits = (value, count) =>
  value === null ? "∞" : value >= 10 ** count ? value.toFixed(0) : value.toPrecision(count);

const HEADINGS = { "passes": "✓ Passes", "fails": "✗ Fails", "out of range": "✗ Out of range" };

function verdictLine({ name, outcome, passed, reason, assumptions = [] }) {
  const element = line(passed ? "passes" : "fails", `${HEADINGS[outcome]}: ${name}.`, `${reason} `);
  if (assumptions.length) element.append(make("small", {}, `Assumptions: ${assumptions.join(" ")}`));
  return element;
}

function verdictLines({ verdicts, modes, needs_dampers, problems }, addDampers) {
  const lines = verdicts.map(verdictLine);
  // The panel scrolls, so a failure must not lie out of sight under a pass.
  const unpassed = verdicts.filter(({ passed }) => !passed).map(({ name }) => name);
  if (unpassed.length && verdicts[0].passed) {
    lines.unshift(line("fails", "✗ The model does not pass.", `See ${unpassed.join(", ")}, below. `));
  }
  if (needs_dampers) {
    const failure = lines.find((one) => one.className === "fails");
    failure.insertBefore(button("Add tuned mass dampers", addDampers), failure.querySelector("small"));
  }
  if (problems.length) lines.unshift(line("fails", "No verdict.", problems[0].text));
  if (lines.length) return lines;
  const { hertz, period } = modes[0];
  return [line("", `${digits(hertz, 4)} Hz, ${digits(period, 3)} s`, "is the first mode. For a verdict, add a check.")];
}

function modeRows({ modes, mode }, choose) {
  const head = make("tr", {}, ...["Mode", "f (Hz)", "T (s)", "Shape"].map((top) => make("th", {}, top)));
  const rows = modes.map(({ hertz, period, shape }, index) => {
    const isShown = String(index + 1 === mode);
    const number = Object.assign(button(String(index + 1), null, `Show mode ${index + 1}`), { ariaPressed: isShown });
    const cells = [number, digits(hertz, 5), digits(period, 4), shape].map((cell) => make("td", {}, cell));
    return make("tr", { ariaCurrent: isShown, onclick: () => choose(index + 1) }, ...cells);
  });
  return [head, ...rows];
}

export function clearAnswer() {
  for (const id of ["verdicts", "modes", "caption", "legend", "warnings", "remarks"]) byId(id).replaceChildren();
  byId("warnings").hidden = true;
}

export function showAnswer(answer, { notes, remarks, editWarnings = [] }, { chooseMode, addDampers }) {
  fill(byId("problems"), answer.problems.map(({ text }) => text));
  byId("answer").classList.toggle("stale", !answer.scene);
  if (!answer.scene) {
    const words = byId("modes").rows.length ? "The modes on show are the last answer before it." : "";
    for (const list of ["warnings", "remarks"]) fill(byId(list), []);
    return byId("verdicts").replaceChildren(line("fails", "No verdict: the model has an error.", words));
  }
  const hadFocus = byId("modes").contains(document.activeElement);
  byId("verdicts").replaceChildren(...verdictLines(answer, addDampers));
  byId("modes").replaceChildren(...modeRows(answer, chooseMode));
  if (hadFocus) byId("modes").querySelector('[aria-pressed="true"]')?.focus();
  const shown = answer.modes[answer.mode - 1];
  const caption = [answer.title, shown && `Mode ${answer.mode}: ${digits(shown.hertz, 4)} Hz`];
  byId("caption").textContent = caption.filter(Boolean).join(". ");
  const warnings = [...editWarnings, ...notes, ...answer.warnings];
  fill(byId("warnings"), warnings.map((text) => `Warning: ${text}`));
  const sound = warnings.length || answer.problems.length ? [] : ["There is no doubt about the model."];
  fill(byId("remarks"), [
    ...sound,
    ...(answer.mass ? [`Its mass is ${answer.mass}.`] : []),
    ...remarks,
    ...answer.remarks,
  ]);
}
