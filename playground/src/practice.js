// The controls for practising Davis-Putnam. Python judges every move; this only keeps the list of them.

export class Practice {
  #moves = [];
  #position = null;

  // `replay` takes the moves and gives the position after them, or nothing.
  constructor(form, replay) {
    this.form = form;
    this.replay = replay;
    const { rule, subject, undo, hint } = form.elements;
    rule.onchange = () => this.#offerSubjects();
    undo.onclick = () => this.#play(this.#moves.slice(0, -1));
    hint.onclick = () => {
      const [move, reason] = this.#position.hint;
      rule.value = move[0];
      this.#offerSubjects();
      subject.value = move[1];
      this.#say(`Hint: ${reason}`);
    };
    form.onsubmit = (event) => {
      event.preventDefault();
      this.#play([...this.#moves, [rule.value, Number(subject.value)]]);
    };
  }

  begin() {
    return this.#play([]);
  }

  async #play(moves) {
    const position = await this.replay(moves);
    this.form.hidden = !position || position.failed;
    if (this.form.hidden) return;
    this.#position = position;
    this.#moves = moves.slice(0, position.played);
    const { apply, undo, hint } = this.form.elements;
    apply.disabled = hint.disabled = !position.hint;
    undo.disabled = !position.played;
    // A disabled button would drop the keyboard's focus.
    if (!position.hint) undo.focus();
    else if (!position.played) this.form.elements.rule.focus({ preventScroll: true });
    this.#say(position.objection ?? position.last_step, Boolean(position.objection));
    if (!position.objection) this.#offerSubjects();
  }

  #offerSubjects() {
    const { rule, subject } = this.form.elements;
    const choices = this.#position[rule.selectedOptions[0].dataset.takes] ?? [];
    subject.replaceChildren(...choices.map(([value, text]) => new Option(text, value)));
    subject.disabled = choices.length === 0;
  }

  #say(text, isObjection = false) {
    this.form.elements.feedback.value = text;
    this.form.elements.feedback.classList.toggle("objection", isObjection);
  }
}
