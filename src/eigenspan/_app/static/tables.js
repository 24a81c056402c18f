// The model as tables of inputs. It edits the description in place, and keeps values as typed.
"use strict";

const MOST_ROWS = 300;
const NAMED_LISTS = ["nodes", "sections"];
const BARE_NUMBER = /^[+-]?(\d+\.?\d*|\.\d+)(e[+-]?\d+)?$/i;
const USUAL_COLUMNS = ["name", "nodes", "node", "length", "x", "type", "mass", "title", "speed"];
const POSITION_NAMES = { nodes: ["x", "y", "z"], periodic: ["node", "image"] };

function make(tag, properties = {}, ...children) {
  const element = Object.assign(document.createElement(tag), properties);
  element.append(...children);
  return element;
}

function labelled(element, text) {
  element.setAttribute("aria-label", text);
  return element;
}

const isTable = (value) => value !== null && typeof value === "object";
const valueAt = (item, path) => path.reduce((part, key) => (isTable(part) ? part[key] : undefined), item);

function setAt(item, [key, ...rest], value) {
  if (rest.length) {
    if (!isTable(item[key])) item[key] = {};
    setAt(item[key], rest, value);
    if (!Object.keys(item[key]).length) delete item[key];
  } else if (value !== undefined || Array.isArray(item)) item[key] = value ?? "";
  else delete item[key];
}

class Tables {
  constructor(element, changed) {
    this.element = element;
    this.changed = changed;
    this.added = new Set(); // columns and lists on show that hold nothing yet
    this.slots = new Map(); // from a place to where its errors are shown
  }

  show(description, columns, units) {
    Object.assign(this, { description, columns, units });
    this.draw();
  }

  draw(focus) {
    this.slots.clear();
    const lists = Object.keys(this.columns).filter((key) => key !== "model");
    const shown = lists.filter((key) => key in this.description || ["supports", "masses"].includes(key));
    const first = ["segments", "panels", "nodes", "members", "supports"].filter((key) => shown.includes(key));
    const words = new Set(Object.values(this.columns).flat().map((column) => column.words.join()));
    this.element.replaceChildren(
      ...this.settings(),
      ...[...new Set([...first, ...shown])].flatMap((key) => this.list(key)),
      this.adder("list", lists.filter((key) => !shown.includes(key)), (key) => this.addRow(key)),
      ...[...words].filter(Boolean).map((id) => make("datalist", { id }, ...id.split(",").map((word) => new Option(word)))),
    );
    if (focus) this.element.querySelector(focus)?.focus();
  }

  unitOf(column) {
    return this.units === "us" && column.us ? column.us : [column.unit ?? "", 1];
  }

  toText(value, column) {
    if (Array.isArray(value)) return value.map((item) => this.toText(item, column)).join(", ");
    const size = this.unitOf(column)[1];
    if (size !== 1 && BARE_NUMBER.test(value)) return String(Number((value / size).toPrecision(8)));
    return isTable(value) ? JSON.stringify(value) : String(value ?? "");
  }

  fromText(text, column, isItem = false) {
    text = text.trim();
    if (!text) return isItem ? "" : undefined;
    if (column.list && !isItem) return text.split(",").map((item) => this.fromText(item, column, true));
    if (column.unit === null || !BARE_NUMBER.test(text) || !isFinite(text)) return text;
    const [unit, size] = this.unitOf(column);
    return size === 1 ? Number(text) : `${text} ${unit}`;
  }

  slot(place, input) {
    const note = make("div", { className: "error", id: `note-${this.slots.size}`, hidden: true });
    input?.setAttribute("aria-describedby", note.id);
    this.slots.set(JSON.stringify(place), { note, input });
    return note;
  }

  cell(item, place, column, name) {
    const input = labelled(make("input", { value: this.toText(valueAt(item, column.path), column) }), name);
    if (column.words.length && !column.list) input.setAttribute("list", column.words.join());
    if (column.path[0] === "title" || (column.list && input.value.length > 11)) input.className = "wide";
    input.addEventListener("input", () => {
      setAt(item, column.path, this.fromText(input.value, column));
      this.changed();
    });
    return make("td", {}, input, this.slot([...place, ...column.path], input));
  }

  title(key, column) {
    return POSITION_NAMES[key]?.[column.path[0]] ?? column.path.join(".");
  }

  heading(key, column) {
    const unit = this.unitOf(column)[0];
    return make("th", {}, this.title(key, column), " ", make("small", {}, unit && `(${unit})`));
  }

  used(key, items) {
    const isUsed = (column) =>
      key in POSITION_NAMES ||
      this.added.has(`${key} ${this.title(key, column)}`) ||
      (USUAL_COLUMNS.includes(column.path[0]) && !key.endsWith("loads")) ||
      items.some((item) => valueAt(item, column.path) !== undefined);
    const rank = (column) => (USUAL_COLUMNS.includes(column.path[0]) ? USUAL_COLUMNS.indexOf(column.path[0]) : 99);
    return this.columns[key].filter(isUsed).sort((a, b) => rank(a) - rank(b));
  }

  adder(what, names, add, ...before) {
    const choice = labelled(make("select", {}, ...names.map((name) => new Option(name))), `The ${what} to add`);
    const button = make("button", { onclick: () => add(choice.value) }, `Add ${what.split(" ")[0]}`);
    return make("div", { className: "controls" }, ...before, ...(names.length ? [choice, button] : []));
  }

  columnAdder(key, used, ...before) {
    const names = this.columns[key].filter((column) => !used.includes(column)).map((column) => this.title(key, column));
    const add = (name) => {
      this.added.add(`${key} ${name}`);
      this.draw(`[data-list="${key}"] input[aria-label$="${name}"]`);
    };
    return this.adder(`key of ${key}`, names, add, ...before);
  }

  block(key, rows, controls) {
    const table = make("div", { className: "table" }, make("table", {}, ...rows));
    table.dataset.list = key;
    const title = key[0].toUpperCase() + key.slice(1).replace("_", " ");
    return [make("h2", {}, title), this.slot([key]), table, controls];
  }

  settings() {
    const used = this.used("model", [this.description]);
    const row = (column) => make("tr", {}, this.heading("model", column), this.cell(this.description, [], column, this.title("model", column)));
    return this.block("model", used.map(row), this.columnAdder("model", used));
  }

  addRow(key) {
    const isNamed = NAMED_LISTS.includes(key);
    const items = (this.description[key] ??= isNamed ? {} : []);
    const last = Object.values(items).at(-1);
    const fresh = structuredClone(last) ?? (key in POSITION_NAMES ? this.columns[key].map(() => "") : {});
    let number = Object.keys(items).length + 1;
    while (`${key[0]}${number}` in items) number += 1;
    if (isNamed) items[`${key[0]}${number}`] = fresh;
    else items.push(fresh);
    delete fresh.name;
    this.draw(`[data-list="${key}"] tr:last-child input`);
    this.changed();
  }

  nameCell(key, name) {
    const input = labelled(make("input", { value: name }), `${key} ${name} name`);
    input.addEventListener("change", () => {
      const wanted = input.value.trim();
      const isFree = wanted && (wanted === name || !Object.hasOwn(this.description[key], wanted));
      input.setCustomValidity(isFree ? "" : "Give a name that is not used yet.");
      if (!input.reportValidity() || wanted === name) return;
      const entries = Object.entries(this.description[key]);
      this.description[key] = Object.fromEntries(entries.map(([old, item]) => [old === name ? wanted : old, item]));
      this.draw(`[aria-label="${CSS.escape(`${key} ${wanted} name`)}"]`);
      this.changed();
    });
    return make("td", {}, input);
  }

  list(key) {
    const isNamed = NAMED_LISTS.includes(key);
    const items = this.description[key] ?? [];
    const entries = isTable(items) ? Object.entries(items) : [];
    if (entries.length > MOST_ROWS || entries.some(([, item]) => !isTable(item)) || !isTable(items)) {
      return this.block(key, [], make("p", {}, "This list can only be edited as text."));
    }
    const used = this.used(key, Object.values(items));
    const rows = entries.map(([id, item], index) => {
      const place = [key, isNamed ? id : index];
      const name = `${key} ${isNamed ? id : index + 1}`;
      const remove = () => {
        if (isNamed) delete items[id];
        else items.splice(index, 1);
        this.draw(`[data-list="${key}"] + .controls button`);
        this.changed();
      };
      return make(
        "tr",
        {},
        isNamed ? this.nameCell(key, id) : make("th", { scope: "row" }, String(index + 1)),
        ...used.map((column) => this.cell(item, place, column, `${name} ${this.title(key, column)}`)),
        make("td", {}, labelled(make("button", { onclick: remove }, "×"), `Remove ${name}`), this.slot(place)),
      );
    });
    const header = make("tr", {}, make("th", {}, isNamed ? "name" : ""), ...used.map((column) => this.heading(key, column)));
    const more = labelled(make("button", { onclick: () => this.addRow(key) }, "Add row"), `Add a row to ${key}`);
    return this.block(key, rows.length ? [header, ...rows] : [], rows.length ? this.columnAdder(key, used, more) : this.adder("", [], null, more));
  }

  // Shows each problem at the nearest place on the page, and gives back those that have none.
  mark(problems) {
    for (const { note, input } of this.slots.values()) {
      note.replaceChildren();
      note.hidden = true;
      input?.removeAttribute("aria-invalid");
    }
    return problems.filter((problem) => {
      for (let length = problem.place.length; length > 0; length -= 1) {
        const slot = this.slots.get(JSON.stringify(problem.place.slice(0, length)));
        if (!slot) continue;
        slot.note.append(make("div", {}, slot.input ? problem.message : problem.text));
        slot.note.hidden = false;
        slot.input?.setAttribute("aria-invalid", "true");
        return false;
      }
      return true;
    });
  }
}
