// Colours for both languages. The words come from the package at build time.
import { HighlightStyle, StreamLanguage, syntaxHighlighting } from "@codemirror/language";
import { tags } from "@lezer/highlight";
import { words } from "./catalogue.json";

const WORD = /^[\p{L}_][\p{L}\p{M}\p{N}_]*/u;
const C_KEYWORDS = [
  ...["if", "else", "while", "for", "do", "switch", "case", "default", "break", "continue", "goto", "return"],
  ...["sizeof", "static", "inline", "extern", "typedef", "enum"],
  ...["assert", "assume", "requires", "ensures", "invariant"],
];

function common(stream) {
  if (stream.match(/^\d\w*/)) return "number";
  if (stream.match(/^[-+*/%<>=!~&|^?−]/)) return "operator";
  stream.next();
  return null;
}

const puzzle = StreamLanguage.define({
  languageData: { commentTokens: { line: "#" } },
  token(stream) {
    if (stream.match(/^#.*/)) return "comment";
    if (stream.match(/^["“„](?:\\.|[^"”\\])*["”]?/)) return "string";
    const symbol = words.symbols.find((each) => stream.match(each));
    if (symbol) return words.conclusions.includes(symbol) ? "keyword" : "operator";
    const command = stream.match(/^\\([a-zA-Z]+)/)?.[1];
    if (command) return words.latex.includes(command) ? "operator" : null;
    const word = stream.match(WORD)?.[0];
    if (!word) return common(stream);
    // These are not reserved: they are only signs before a formula.
    const startsFormula = stream.match(/^[,:]?\s*[\p{L}([¬~∼!∀∃]/u, false);
    if (startsFormula && words.conclusions.includes(word.toLowerCase())) return "keyword";
    const followsFormula = /[\p{L}\p{N})\]]\s*$/u.test(stream.string.slice(0, stream.start));
    if (startsFormula && followsFormula && stream.peek() !== "," && words.plainLogic.includes(word)) return "operator";
    if (words.statements.includes(word) || (word === "over" && /^\s*category\b/.test(stream.string))) return "keyword";
    if (words.gridStatements.includes(word) && stream.start === 0 && stream.match(/^ +["\w]/, false)) return "keyword";
    if (words.expressions.includes(word) || words.anyCase.includes(word.toLowerCase())) return "operator";
    return words.builtIns.includes(word) && stream.peek() === "(" ? "typeName" : null;
  },
});

const program = StreamLanguage.define({
  languageData: { commentTokens: { line: "//" } },
  startState: () => ({ inComment: false }),
  token(stream, state) {
    if (state.inComment || stream.match("/*")) {
      state.inComment = !stream.match(/^.*?\*\//);
      if (state.inComment) stream.skipToEnd();
      return "comment";
    }
    if (stream.match(/^(\/\/|#).*/)) return "comment";
    if (stream.match(/^'(?:\\.|[^'\\])*'/)) return "string";
    const word = stream.match(WORD)?.[0];
    if (!word) return common(stream);
    return C_KEYWORDS.includes(word) ? "keyword" : words.types.includes(word) ? "typeName" : null;
  },
});

export const languages = { puzzle, program };

export const colours = syntaxHighlighting(
  HighlightStyle.define(
    ["keyword", "operator", "string", "comment", "number", "typeName"].map((name) => ({
      tag: tags[name],
      class: `token-${name}`,
    })),
  ),
);
