// The versions of the model, for undo and redo. The present one outlasts a reload.

const MOST_VERSIONS = 200;
const TYPING_MILLISECONDS = 1000;

export class History {
  #past = [];
  #future = [];
  #typedAt = -Infinity;
  present = null; // its name, text, notes and remarks, and warnings about the edit that made it

  get canUndo() {
    return this.#past.length > 0;
  }

  get canRedo() {
    return this.#future.length > 0;
  }

  // A run of typing is one step.
  add(version, isTyping = false) {
    if (version.text === this.present?.text && version.name === this.present.name) return;
    const continues = isTyping && performance.now() - this.#typedAt < TYPING_MILLISECONDS;
    if (this.present && !continues) this.#past = [...this.#past.slice(1 - MOST_VERSIONS), this.present];
    this.#typedAt = isTyping ? performance.now() : -Infinity;
    this.#future = [];
    this.present = version;
  }

  step(back) {
    const [from, to] = back ? [this.#past, this.#future] : [this.#future, this.#past];
    if (!from.length) return;
    to.push(this.present);
    this.present = from.pop();
    this.#typedAt = -Infinity;
  }
}
