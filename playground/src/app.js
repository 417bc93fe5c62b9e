// Wires the page together.
import { Editor } from "./editor.js";
import { exampleCalled, listExamples } from "./examples.js";
import { download, keep, recall } from "./files.js";
import { fragmentFor, latin1, readLink } from "./links.js";
import { Options } from "./options.js";
import { Practice } from "./practice.js";
import { Runner, Stopped } from "./runner.js";

const MAX_FILE_BYTES = 8_000_000;
const PROOFREAD_AFTER_MS = 700;
// A restart of Python takes seconds, so a run that is no longer wanted gets a moment to end by itself.
const GRACE_MS = 4000;
const TAKE_BOTH = ["trace", "practise", "encode"];
// Until Python has read the text.
const LIKELY = { puzzle: ["solve", "explain", "review"], program: ["check", "trace", "encode"] };

const element = (id) => document.getElementById(id);
const actions = [...document.querySelectorAll("[data-action]")];
const [result, language] = ["result", "language"].map(element);
const modes = document.body.classList;

let lastAction = null;
let running = null;
let proofreading = null;
let fileName = null;
// A run knows more than a glance, so its marks stay.
let markedByARun = null;
// The theme or blank grid that the text was generated from, while that text stands unchanged.
let generated = null;

const stored = typeof recall()?.source === "string" ? recall() : exampleCalled("knights");
const editor = new Editor(element("editor"), stored.source, { onEdit, onRun: () => act(lastAction) });
const runner = new Runner((text, fraction) => showStatus(`${text}…`, fraction ?? true));
const options = new Options(element("options"), () => lastAction !== "generate" && act(lastAction));
const practice = new Practice(async (task) => (await ask({ ...task, action: "practise" }))?.worksheet);

// The text

const written = () => ({ source: editor.source, language: language.value });

// A text from a link or the list only replaces the stored one once it is edited.
function onEdit() {
  if (!keep(written())) showStatus("This browser will not keep your text. Use Save.");
  if (location.hash) history.replaceState(null, "", location.pathname + location.search);
  if (!element("practice").hidden) showStatus("Press Practise to start again with the new text.");
  element("link").hidden = true;
  element("glance").value = "";
  proofreadSoon();
}

function proofreadSoon() {
  clearTimeout(proofreading);
  if (!modes.contains("exercise")) proofreading = setTimeout(proofread, PROOFREAD_AFTER_MS);
}

async function proofread() {
  const text = written();
  if (!runner.isIdle) return proofreadSoon();
  const reply = await runner.ask({ ...text, action: "proofread" }).catch(() => null);
  if (!reply || editor.source !== text.source) return;
  if (reply.fits) offer(reply.fits);
  // It would give the verdict away.
  if (lastAction === "practise" && !reply.failed) return;
  if (text.source !== markedByARun) editor.mark(reply.marks);
  element("glance").value = reply.line ?? "";
}

function offer(fits) {
  const offered = [...fits, lastAction, generated?.made === editor.source && "generate"];
  for (const button of actions) button.hidden = !offered.includes(button.dataset.action);
}

function setLanguage(name) {
  editor.language = language.value = name === "program" ? name : "puzzle";
}

function choose(action) {
  lastAction = action;
  for (const button of actions) button.ariaPressed = button.dataset.action === action;
  for (const button of actions) button.hidden &&= button.dataset.action !== action;
  options.showFor(action, language.value);
}

function load(text, name = null) {
  editor.source = text.source;
  setLanguage(text.language);
  choose(null);
  offer(text.fits ?? LIKELY[language.value]);
  [fileName, markedByARun] = [name, null];
  element("practice").hidden = element("link").hidden = true;
  element("glance").value = "";
  result.replaceChildren();
  proofreadSoon();
}

// Running

function showStatus(text, progress = false) {
  element("status").textContent = text;
  element("progress").hidden = progress === false;
  if (typeof progress === "number") element("progress").value = progress;
  else element("progress").removeAttribute("value");
}

function showMessage(text) {
  element("practice").hidden = true;
  result.replaceChildren(Object.assign(document.createElement("p"), { textContent: text }));
}

// The package's renderer has escaped every piece of the user's text.
function showResult(html) {
  result.innerHTML = html;
  clueworkSteps(result);
}

function whenLoaded() {
  runner.loading.then(
    () => showStatus(running ? "Working…" : "Ready.", Boolean(running)),
    (error) => error instanceof Stopped || showStatus(`Loading failed: ${error.message}.`),
  );
}

function stop() {
  runner.stop();
  whenLoaded();
}

function showIdle() {
  result.removeAttribute("aria-busy");
  element("stop").disabled = true;
}

async function ask(request) {
  const overtakes = running && runner.isLoaded;
  running = request;
  result.setAttribute("aria-busy", "true");
  element("stop").disabled = false;
  if (runner.isLoaded) showStatus("Working…", true);
  if (overtakes) await runner.settled(GRACE_MS);
  if (running !== request) return undefined;
  if (overtakes && runner.isLoaded && !runner.isIdle) stop();
  let reply, fault;
  try {
    reply = await runner.ask(request);
  } catch (error) {
    fault = error;
  }
  if (running !== request) return undefined;
  running = null;
  showIdle();
  if (fault) showMessage(`cluework could not finish: ${fault.message}`);
  else if (!reply.worksheet) {
    element("practice").hidden = true;
    showResult(reply.html);
    if (actions.includes(document.activeElement)) result.querySelector(".steps")?.focus({ preventScroll: true });
    if (editor.source === request.source && reply.marks.length) {
      editor.mark(reply.marks);
      markedByARun = request.source;
    }
  }
  showStatus(fault || reply.failed ? "That did not work." : "Done.");
  return reply;
}

async function generate() {
  const source = generated?.made === editor.source ? generated.source : editor.source;
  const seed = Math.floor(Math.random() * 100_000);
  const reply = await ask({ source, language: "puzzle", action: "generate", options: { ...options.values, seed } });
  if (!reply?.source) return;
  generated = { source, made: (editor.source = reply.source) };
  offer(["solve", "explain", "hint", "review", "sheet"]);
  onEdit();
}

async function act(wanted) {
  const isKnown = actions.some((button) => button.dataset.action === wanted);
  const action = isKnown ? wanted : actions.find((button) => !button.hidden).dataset.action;
  choose(action);
  if (action === "practise") {
    editor.mark([]);
    element("glance").value = "";
    await practice.begin({ ...written(), practice: options.values.practice });
  } else if (action === "generate") await generate();
  else {
    const needed = action === "check" ? "program" : "puzzle";
    const request = { ...written(), language: TAKE_BOTH.includes(action) ? language.value : needed };
    const reply = await ask({ ...request, action, options: options.values });
    if (reply && !reply.failed) setLanguage(request.language);
    // The move itself, not the list of clues before it.
    if (action === "hint") result.querySelector(".steps")?.dispatchEvent(new KeyboardEvent("keydown", { key: "End", bubbles: true }));
  }
  // On a phone the answer is below the editor.
  if (element("answer").getBoundingClientRect().top > innerHeight / 2) element("answer").scrollIntoView();
}

function present(isOn) {
  if (modes.contains("presenting") === isOn) return;
  modes.toggle("presenting", isOn);
  if (isOn) document.documentElement.requestFullscreen?.().catch(() => {});
  else if (document.fullscreenElement) document.exitFullscreen();
  result.querySelector(".steps")?.focus({ preventScroll: true });
}

// Links and files

async function follow() {
  const fields = new URLSearchParams(location.hash.slice(1));
  const isAnExercise = fields.has("exercise");
  modes.toggle("exercise", isAnExercise);
  try {
    if (fields.has("example")) {
      const example = exampleCalled(fields.get("example"));
      if (!example) throw new Error(`There is no example called “${fields.get("example")}”.`);
      load(example, example.name.replace(/.*\//, ""));
    } else if (fields.has("v")) load(await readLink(fields));
    else return;
  } catch (error) {
    showMessage(error.message);
    return;
  }
  options.values = fields;
  await act(isAnExercise ? "practise" : fields.get("run"));
}

async function share(extra) {
  const text = lastAction === "generate" ? written() : { ...written(), ...(lastAction && { run: lastAction }), ...options.values };
  const link = element("link");
  link.value = new URL(await fragmentFor({ ...text, ...extra }), location.href).href;
  link.hidden = false;
  link.select();
  const copied = await navigator.clipboard?.writeText(link.value).then(
    () => true,
    () => false,
  );
  showStatus(copied ? "The link is copied." : "Copy the link.");
}

async function open(file) {
  if (file.size > MAX_FILE_BYTES) return showMessage(`${file.name} is larger than the limit of 8 MB.`);
  const reply = await ask({ action: "open", name: file.name, bytes: latin1(new Uint8Array(await file.arrayBuffer())) });
  if (!reply || reply.failed) return;
  const warnings = [...result.children];
  load(reply, file.name.replace(/\.\w+$/, ""));
  result.replaceChildren(...warnings);
  onEdit();
}

function save() {
  download(editor.source, `${fileName ?? language.value}.${language.value === "program" ? "prog" : "puz"}`);
}

listExamples(element("examples"));
for (const button of actions) button.onclick = () => act(button.dataset.action);
for (const button of element("symbols").children) button.onclick = () => editor.type(button.textContent);
language.onchange = () => (setLanguage(language.value), choose(null), offer(LIKELY[language.value]), onEdit());
element("browse").onclick = () => element("examples").showModal();
element("stop").onclick = () => {
  running = null;
  stop();
  showIdle();
  showMessage("Stopped.");
  result.focus();
};
element("share").onclick = () => share();
element("set").onclick = () => share({ exercise: 1 });
element("print").onclick = () => print();
element("present").onclick = () => present(true);
element("leave").onclick = () => present(false);
element("save").onclick = save;
element("open").onclick = () => element("file").click();
element("file").onchange = ({ target }) => target.files[0] && open(target.files[0]).finally(() => (target.value = ""));
addEventListener("hashchange", follow);
addEventListener("keydown", ({ key }) => key === "Escape" && present(false));
addEventListener("fullscreenchange", () => document.fullscreenElement || present(false));

setLanguage(stored.language);
offer(stored.fits ?? LIKELY[language.value]);
proofreadSoon();
whenLoaded();
follow();
