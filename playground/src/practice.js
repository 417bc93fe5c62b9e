// The controls for practice. Python judges every move and lays the work out; this keeps the list of moves.
import { download, keep, recall } from "./files.js";

const element = (id) => document.getElementById(id);
const made = (tag, properties) => Object.assign(document.createElement(tag), properties);
const isHint = (move) => move[0] === "hint";
const ARROWS = { ArrowLeft: -1, ArrowUp: -1, ArrowRight: 1, ArrowDown: 1 };

export class Practice {
  #task = null;
  #moves = [];
  #sheet = null;
  #picked = [];
  #busy = Promise.resolve();

  // `replay` takes a task with its moves, and gives the worksheet after them, or nothing.
  constructor(replay) {
    this.replay = replay;
    element("undo").onclick = () => this.#inTurn(() => this.#undo());
    element("restart").onclick = () => this.#inTurn(() => this.#play(this.#moves.filter(isHint)));
    element("ask-hint").onclick = () => this.#inTurn(() => this.#hint());
    element("hand-in").onsubmit = (event) => (event.preventDefault(), this.#inTurn(() => this.#handIn()));
    element("practice").onkeydown = (event) => this.#onKey(event);
  }

  // A quick hand may click again before Python has answered.
  #inTurn(work) {
    return (this.#busy = this.#busy.then(work, work));
  }

  get #storeName() {
    return `practice:${this.#task.practice}:${this.#task.source}`;
  }

  begin(task) {
    return this.#inTurn(() => {
      this.#task = task;
      const kept = recall(this.#storeName);
      element("hand-in").elements.student.value ||= recall("student") ?? "";
      return this.#play(Array.isArray(kept) ? kept : []);
    });
  }

  async #play(moves) {
    const hadFocus = element("practice").contains(document.activeElement);
    const sheet = await this.replay({ ...this.#task, moves });
    element("practice").hidden = !sheet;
    if (!sheet) return;
    [this.#sheet, this.#moves] = [sheet, moves.slice(0, sheet.played)];
    keep(this.#moves, this.#storeName);
    const refused = sheet.objection && sheet.panel.isTable ? this.#picked : null;
    this.#picked = refused ?? (sheet.panel.first ? [{ kind: "cell", subjects: sheet.panel.first }] : []);
    element("instructions").replaceChildren(made("b", { textContent: sheet.question }), made("br"), sheet.instructions);
    element("worksheet").replaceChildren(this.#panel(sheet.panel), ...sheet.notes.map((textContent) => made("p", { textContent })));
    element("commands").replaceChildren(...sheet.commands.filter((each) => !each.is_automatic).map((each) => this.#button(each)));
    element("undo").disabled = this.#moves.every(isHint);
    element("ask-hint").disabled = !sheet.hint;
    if (sheet.conclusion) this.#say(`${sheet.said} ${sheet.conclusion}`, "conclusion");
    else this.#say(sheet.objection ?? sheet.said, sheet.objection ? "objection" : "");
    this.#showPicks();
    element("practice").dataset.played = this.#moves.length;
    // Replacing the buttons has dropped the keyboard's focus.
    const next = this.#pieces().find((piece) => piece.ariaPressed === "true") ?? this.#pieces()[0];
    if (hadFocus) (sheet.conclusion ? element("hand-in").elements.student : next)?.focus();
  }

  #panel({ rows, branches, isTable }) {
    if (isTable) {
      const table = made("table");
      for (const row of rows) table.insertRow().append(...row.map((piece) => this.#inside(made("td"), [piece])));
      return table;
    }
    const panel = made("div", { className: branches ? "tree" : "list" });
    panel.append(...rows.map((row) => this.#inside(made("div", { className: "row" }), row)));
    if (branches?.length) panel.appendChild(made("div", { className: "branches" })).append(...branches.map((each) => this.#panel(each)));
    return panel;
  }

  #inside(holder, pieces) {
    for (const { text, style, kind, subjects } of pieces) {
      const canBePicked = kind && this.#sheet.hint;
      const piece = holder.appendChild(made(canBePicked ? "button" : "span", { textContent: text, className: style }));
      if (!canBePicked) continue;
      piece.dataset.pick = [kind, ...subjects].join(" ");
      if (kind === "cell") piece.ariaLabel = `row ${subjects[0]}, column ${subjects[1]}`;
      piece.onclick = () => this.#inTurn(() => this.#pick({ kind, subjects }));
    }
    return holder;
  }

  #button(command) {
    const button = made("button", { textContent: command.label, title: `Key: ${this.#keyOf(command)}` });
    button.dataset.rule = command.rule;
    button.onclick = () => this.#inTurn(() => this.#give(command));
    return button;
  }

  // Its first letter that no command before it has taken.
  #keyOf(command) {
    const taken = [];
    for (const each of this.#sheet.commands) {
      taken.push([...each.label.toLowerCase()].find((letter) => !taken.includes(letter)));
      if (each === command) return taken.at(-1);
    }
  }

  #pieces() {
    return [...element("worksheet").querySelectorAll("[data-pick]")];
  }

  #fits({ takes, needs }) {
    return needs === 0 || (this.#picked.length === needs && this.#picked[0].kind === takes);
  }

  #pick(piece) {
    const others = this.#picked.filter((each) => each.kind === piece.kind && `${each.subjects}` !== `${piece.subjects}`);
    const wasPicked = this.#picked.some((each) => each.kind === piece.kind && `${each.subjects}` === `${piece.subjects}`);
    const most = Math.max(...this.#sheet.commands.map(({ takes, needs }) => (takes === piece.kind ? needs : 1)));
    this.#picked = wasPicked && most > 1 ? others : [...others, piece].slice(-most);
    this.#showPicks();
    const automatic = this.#sheet.commands.find((each) => each.is_automatic && this.#fits(each));
    return automatic && this.#give(automatic);
  }

  #showPicks() {
    const picks = this.#picked.map(({ kind, subjects }) => [kind, ...subjects].join(" "));
    for (const piece of this.#pieces()) piece.ariaPressed = picks.includes(piece.dataset.pick);
    for (const button of element("commands").children) {
      button.disabled = !this.#sheet.hint || !this.#fits(this.#sheet.commands.find(({ rule }) => rule === button.dataset.rule));
    }
  }

  #give(command) {
    if (!this.#sheet.hint || !this.#fits(command)) return undefined;
    const subjects = command.needs ? this.#picked.flatMap((each) => each.subjects) : [];
    return this.#play([...this.#moves, [command.rule, ...subjects]]);
  }

  // Hints stay on the record.
  #undo() {
    const last = this.#moves.findLastIndex((move) => !isHint(move));
    return this.#play(this.#moves.filter((_, at) => at !== last));
  }

  #hint() {
    if (!this.#sheet.hint) return;
    const [rule, ...subjects] = this.#sheet.hint.move;
    const { takes, needs } = this.#sheet.commands.find((command) => command.rule === rule);
    this.#picked = needs > 1 ? subjects.map((each) => ({ kind: takes, subjects: [each] })) : [{ kind: takes, subjects }];
    // What is given by itself must be left for the student to click.
    if (this.#sheet.commands.some((command) => command.rule === rule && command.is_automatic)) this.#picked = [];
    if (!isHint(this.#moves.at(-1) ?? [])) keep((this.#moves = [...this.#moves, ["hint"]]), this.#storeName);
    this.#showPicks();
    this.#say(`Hint: ${this.#sheet.hint.text}`);
  }

  #onKey(event) {
    if (event.target.matches("input") || event.ctrlKey || event.metaKey || event.altKey) return;
    const pieces = this.#pieces();
    const command = this.#sheet.commands.find((each) => this.#keyOf(each) === event.key);
    if (event.key in ARROWS) pieces.at((pieces.indexOf(event.target) + ARROWS[event.key]) % pieces.length)?.focus();
    else if (command) this.#inTurn(() => this.#give(command));
    else return;
    event.preventDefault();
  }

  #handIn() {
    const name = element("hand-in").elements.student.value.trim();
    const { practice: method, language, source: problem } = this.#task;
    const handIn = { format: "cluework hand-in", version: 1, name, method, language, problem, moves: this.#moves };
    keep(name, "student");
    download(JSON.stringify(handIn), `${[...(name.match(/[\p{L}\p{N}]+/gu) ?? []), method].join("-")}.json`);
    this.#say(`${this.#sheet.conclusion ?? "This is not finished."} Your work is saved as a file: send it to your teacher.`);
  }

  #say(text, style = "") {
    Object.assign(element("feedback"), { value: text, className: style });
  }
}
