// The text area. Tab is left to the browser, so that the keyboard can leave it.
import { defaultKeymap, history, historyKeymap, isolateHistory } from "@codemirror/commands";
import { bracketMatching } from "@codemirror/language";
import { lintGutter, lintKeymap, setDiagnostics } from "@codemirror/lint";
import { Annotation, Compartment } from "@codemirror/state";
import { EditorView, keymap, lineNumbers } from "@codemirror/view";
import { colours, languages } from "./highlighting.js";

const loaded = Annotation.define();

export class Editor {
  #language = new Compartment();

  constructor(parent, source, { onEdit, onRun }) {
    const isEdit = (change) => change.docChanged && !change.annotation(loaded);
    this.view = new EditorView({
      parent,
      doc: source,
      extensions: [
        lineNumbers(),
        lintGutter(),
        history(),
        bracketMatching(),
        colours,
        this.#language.of([]),
        EditorView.lineWrapping,
        EditorView.contentAttributes.of({ "aria-label": "Puzzle or program" }),
        EditorView.updateListener.of((update) => update.transactions.some(isEdit) && onEdit()),
        keymap.of([{ key: "Mod-Enter", run: () => (onRun(), true) }, ...defaultKeymap, ...historyKeymap, ...lintKeymap]),
      ],
    });
  }

  get source() {
    return this.view.state.doc.toString();
  }

  // Undo brings the old text back.
  set source(insert) {
    const changes = { from: 0, to: this.view.state.doc.length, insert };
    const annotations = [loaded.of(true), isolateHistory.of("full")];
    this.view.dispatch({ changes, annotations, selection: { anchor: 0 }, scrollIntoView: true });
    this.mark([]);
  }

  set language(name) {
    this.view.dispatch({ effects: this.#language.reconfigure(languages[name]) });
  }

  type(text) {
    this.view.dispatch(this.view.state.replaceSelection(text));
    this.view.focus();
  }

  mark(marks) {
    const { doc } = this.view.state;
    const placed = marks.filter(({ line }) => line && line <= doc.lines);
    const diagnostics = placed.map(({ line, column, length, severity, message }) => {
      const { from, text } = doc.line(line);
      // Python counts characters, and JavaScript counts UTF-16 units.
      const offset = (characters) => from + [...text].slice(0, characters).join("").length;
      const [start, end] = column ? [column - 1, column - 1 + length] : [0, Infinity];
      return { from: offset(start), to: offset(end), severity, message };
    });
    this.view.dispatch(setDiagnostics(this.view.state, diagnostics));
  }
}
