// The row of options under the commands. Each action has a fieldset of its own name.
import { flags, methods, practised } from "./catalogue.json";

const FORMS = { puzzle: ["cnf", "dnf", "nnf", "tseitin", "ground"], program: ["vc", "tseitin"] };

export class Options {
  #language = "puzzle";

  constructor(form, onChange) {
    this.form = form;
    this.fields = form.elements;
    this.fields.method.append(...Object.entries(methods).map(([name, label]) => new Option(label, name)));
    this.fields.practice.append(...practised.map((name) => new Option(methods[name], name)));
    form.onchange = () => (this.#fit(), onChange());
    form.onsubmit = (event) => event.preventDefault();
    this.showFor(null);
  }

  showFor(action, language = this.#language) {
    this.#language = language;
    for (const set of this.form.querySelectorAll("fieldset")) set.hidden = set.disabled = set.name !== action;
    this.#fit();
  }

  // Only what has an effect is offered.
  #fit() {
    const { method, form, way, binary } = this.fields;
    const offer = (field, isOffered) => ((field.closest("label") ?? field).hidden = field.disabled = !isOffered);
    const own = flags[method.value] ?? ["split"];
    for (const field of this.form.querySelectorAll("details [name]")) offer(field, own.includes(field.name));
    this.form.querySelector("details").hidden = own.length === 0;
    for (const option of form.options) option.hidden = option.disabled = !FORMS[this.#language].includes(option.value);
    if (form.selectedOptions[0].hidden) form.value = FORMS[this.#language][0];
    offer(way, form.value.endsWith("nf"));
    offer(binary, form.value === "tseitin" && this.#language === "puzzle");
  }

  // Those of the action that is shown.
  get values() {
    return Object.fromEntries([...new FormData(this.form)].filter(([name, value]) => value || name === "way"));
  }

  // From a link. What it leaves out goes back to its default.
  set values(given) {
    this.form.reset();
    for (const field of this.form.querySelectorAll("input, select")) {
      const value = given.get(field.name);
      if (value === null) continue;
      if (field.type === "checkbox") field.checked = true;
      else if (!field.options || [...field.options].some((option) => option.value === value)) field.value = value;
    }
  }
}
