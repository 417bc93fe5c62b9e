// Fits a picture into its room: whole if its text stays readable, or else the part that matters, with an overview.

const sizeOf = (figure) => figure.querySelector("svg").viewBox.baseVal;
const numbers = (text) => (text ? text.split(" ").map(Number) : []);

// Hides what comes after this step, and marks what it writes and what it rests on.
function showStep(root, step) {
  for (const part of root.querySelectorAll("[data-at]")) {
    const at = Number(part.dataset.at);
    part.classList.toggle("later", at > step);
    if (!part.matches(".label")) part.classList.toggle("fresh", at === step);
    else if (at === step) part.classList.add("now");
    else part.classList.toggle("used", numbers(part.dataset.used).includes(step));
  }
  // A node that will get more lines is only as high as those it has.
  for (const frame of root.querySelectorAll(".node:not(.later):has(.label.later) > .frame")) {
    const lines = [...frame.parentNode.querySelectorAll(".label:not(.later) > rect")];
    if (lines.length) frame.setAttribute("height", bounds(lines).height + 8);
  }
  if (!root.querySelector(".now")) root.querySelectorAll(".used").forEach((part) => part.classList.add("now"));
}

function bounds(rectangles) {
  const side = (pick, ...names) => pick(...rectangles.map((r) => names.reduce((sum, n) => sum + r[n].baseVal.value, 0)));
  const [x, y] = [side(Math.min, "x"), side(Math.min, "y")];
  return { x, y, width: side(Math.max, "x", "width") - x, height: side(Math.max, "y", "height") - y };
}

const fitsIn = (box, room) => box.width + 16 <= room.width && box.height + 16 <= room.height;

// Whether each step, with the lines that it rests on, can be seen at once through a window of this size.
function canPan(svg, room) {
  const bySteps = new Map();
  for (const label of svg.querySelectorAll(".label")) {
    for (const step of [Number(label.dataset.at), ...numbers(label.dataset.used)]) {
      bySteps.set(step, [...(bySteps.get(step) ?? []), label.firstChild]);
    }
  }
  return [...bySteps.values()].every((rectangles) => fitsIn(bounds(rectangles), room));
}

function resize(svg, width, height) {
  Object.assign(svg.style, { width: `${width}px`, height: `${height}px`, display: "block" });
}

// `step` is null for a picture that belongs to one slide.
function fitPicture(figure, step, most) {
  const svg = figure.querySelector("svg");
  const outline = figure.querySelector("template");
  const { width, height } = sizeOf(figure);
  if (step === null) figure.classList.add("titled");
  else figure.querySelector("figcaption").remove();
  const room = { width: figure.clientWidth - 1, height: figure.clientHeight - (step === null ? 29 : 1) };
  const scale = Math.min(room.width / width, room.height / height, most / SMALLEST);
  if (scale >= 1) {
    if (step !== null) showStep(svg, step);
    resize(svg, width * scale, height * scale);
    return;
  }
  const path = outline ? pathAt(outline, step) : [];
  const strip = hasForks(figure) && room.width > 480 ? Math.min((room.width > 900 ? 0.32 : 0.24) * room.width, (room.height * width) / height) : 0;
  const map = overview(svg, step, path, { width: strip - 10, height: room.height - 10 });
  room.width -= strip && strip + 12;
  if (strip) figure.append(map);
  if (outline && !canPan(svg, room)) {
    const branch = branchAt(outline, path, step);
    svg.replaceWith(branch);
    fitText(branch, Math.min(most, 20));
  } else {
    if (step !== null) showStep(svg, step);
    pan(svg, room, map);
  }
}

function pan(svg, room, map) {
  const whole = svg.viewBox.baseVal;
  const [width, height] = [Math.min(room.width, whole.width), Math.min(room.height, whole.height)];
  const rectangles = (marks) => [...svg.querySelectorAll(`:is(${marks}) > rect`)];
  const choices = [rectangles(".now, .used, .reason"), rectangles(".now"), rectangles(".now").slice(0, 1)];
  const target = choices.filter((each) => each.length).map(bounds).find((box) => fitsIn(box, room));
  const box = target ?? bounds(rectangles(".node:not(.later)").slice(-1));
  const within = (value, most) => Math.max(0, Math.min(most, value));
  const x = within(box.x + box.width / 2 - width / 2, whole.width - width);
  // What is new stands low in the window, under what led to it.
  const y = within(box.y + box.height - height + Math.min(60, (height - box.height) / 2), whole.height - height);
  for (const part of svg.querySelectorAll(".now")) {
    const inner = bounds([part.firstChild]);
    const isSeen = inner.x >= x && inner.y >= y && inner.x + inner.width <= x + width && inner.y + inner.height <= y + height;
    part.classList.toggle("now", isSeen);
  }
  svg.setAttribute("viewBox", `${x} ${y} ${width} ${height}`);
  resize(svg, width, height);
  map.insertAdjacentHTML("beforeend", `<rect class="window" x="${x}" y="${y}" width="${width}" height="${height}"/>`);
}

// The shape of the picture, without its text.
function overview(svg, step, path, room) {
  const map = svg.cloneNode(true);
  if (step !== null) showStep(map, step);
  map.querySelectorAll("text, title, .label").forEach((part) => part.remove());
  map.querySelectorAll(".node").forEach((node, at) => {
    node.classList.remove("now", "fresh");
    node.classList.toggle("on-the-way", path.includes(at));
  });
  map.classList.add("overview");
  map.removeAttribute("role");
  map.setAttribute("aria-hidden", "true");
  const { width, height } = svg.viewBox.baseVal;
  const scale = Math.min((room.width - 10) / width, (room.height - 10) / height);
  resize(map, width * scale, height * scale);
  return map;
}

const parents = (outline) => [...outline.content.children].map((stop) => Number(stop.dataset.parent));

// A single line of nodes needs no overview.
function hasForks(figure) {
  const outline = figure.querySelector("template");
  return !outline || new Set(parents(outline)).size < parents(outline).length;
}

// The nodes from the root down to where the search stands.
function pathAt(outline, step) {
  const [above, path] = [parents(outline), []];
  const current = numbers(outline.dataset.current);
  for (let node = current[step] ?? current.at(-1); node >= 0; node = above[node]) path.unshift(node);
  return path;
}

// That branch as a column of text, over the arms that this step adds to it.
function branchAt(outline, path, step) {
  const [stops, above] = [[...outline.content.children], parents(outline)];
  const childrenOf = (node) => above.flatMap((parent, child) => (parent === node ? [child] : []));
  const copy = (node) => {
    const stop = stops[node].cloneNode(true);
    const siblings = childrenOf(above[node]);
    let arrow = "↓";
    if (siblings.length > 1 && node === siblings[0]) arrow = "↙";
    if (siblings.length > 1 && node === siblings.at(-1)) arrow = "↘";
    if (node) stop.firstChild.prepend(`${arrow} `);
    return stop;
  };
  const arms = Object.assign(document.createElement("div"), { className: "arms" });
  arms.append(...childrenOf(path.at(-1)).filter((child) => Number(stops[child].dataset.at) === step).map(copy));
  const branch = Object.assign(document.createElement("div"), { className: "pane branch" });
  branch.append(...path.map(copy), arms);
  showStep(branch, step);
  branch.querySelectorAll(".label.later").forEach((label) => label.remove());
  return branch;
}
