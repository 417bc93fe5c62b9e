// The list of examples, by groups.
import { examples } from "./catalogue.json";

export const exampleCalled = (name) => examples.find((example) => example.name === name);

export function listExamples(dialog) {
  const made = (tag, properties) => Object.assign(document.createElement(tag), properties);
  for (const group of new Set(examples.map((example) => example.group).filter(Boolean))) {
    const list = made("ul");
    for (const { name, summary } of examples.filter((example) => example.group === group)) {
      const link = made("a", { href: `#example=${name}`, textContent: name.replace(/.*\//, "").replaceAll("_", " ") });
      link.append(made("small", { textContent: summary }));
      link.onclick = () => dialog.close();
      list.appendChild(made("li")).append(link);
    }
    dialog.append(made("h2", { textContent: group }), list);
  }
}
