// Shares the screen among a slide's caption and panes. Slides with the same kinds of pane get the same plan, which is
// worked out from the fullest of them. That is what keeps a clause in its place.

const isPicture = (pane) => pane.tagName === "FIGURE";
const fullest = (items, weigh, count) => items.toSorted((a, b) => weigh(b) - weigh(a)).slice(0, count);

class Stage {
  #plans = new Map();

  // `slides` and the picture `beside` them are in the handout, and are copied into the list.
  constructor(list, slides, beside) {
    Object.assign(this, { list, slides, beside });
  }

  // To be called whenever the room changes.
  measure(size) {
    this.size = size;
    this.#plans.clear();
    this.caption = { size, height: 0 };
    const steps = this.slides.filter((slide) => slide.parentNode.className === "");
    const longest = fullest(steps, (slide) => slide.firstChild.textContent.length + (slide.querySelector(".law") ? 999 : 0), 3);
    const wordiest = fullest(steps, (slide) => slide.firstChild.textContent.length, 2);
    const captions = [...longest, ...wordiest].map((slide) => slide.firstChild);
    const heightAt = (size) => Math.max(0, ...captions.map((caption) => this.#captionHeight(caption, size)));
    const fitted = largest(SMALLEST, size, (size) => heightAt(size) <= 0.21 * this.list.clientHeight);
    this.caption = { size: fitted, height: Math.min(heightAt(fitted), 0.25 * this.list.clientHeight) };
  }

  #captionHeight(caption, size) {
    const item = document.createElement("li");
    item.append(caption.cloneNode(true));
    item.firstChild.style.fontSize = `${size}px`;
    this.list.replaceChildren(item);
    return item.firstChild.offsetHeight;
  }

  show(slide) {
    const plan = this.#planFor(slide);
    const panes = this.#put(slide, plan);
    const step = Number(slide.dataset.step);
    panes.forEach((pane, at) => {
      if (isPicture(pane)) fitPicture(pane, pane.matches(".beside") ? step : null, this.size);
      else fitText(pane, plan.sizes[at], plan.itemWidth);
    });
    if (!this.list.querySelector(".now")) this.list.querySelector(".caption").classList.add("now");
  }

  #hasBeside(slide) {
    return this.beside && slide.dataset.step >= 0 && !slide.querySelector("figure");
  }

  #kind(slide) {
    const panes = [...slide.lastChild.children].map((pane) => pane.className + pane.lastChild?.className);
    // A slide with pictures of its own is planned by itself.
    return [slide.parentNode.className, ...panes, slide.querySelector("figure") && slide.dataset.step].join();
  }

  // Copies the slide to the screen, and gives its panes.
  #put(slide, plan) {
    const copy = slide.cloneNode(true);
    const [caption, stage] = copy.children;
    Object.assign(caption.style, { fontSize: `${this.caption.size}px`, minHeight: `${this.caption.height}px` });
    stage.querySelectorAll(CHANGED).forEach((part) => part.classList.add("now"));
    if (this.#hasBeside(slide)) stage.appendChild(this.beside.cloneNode(true)).classList.add("beside");
    this.list.replaceChildren(copy);
    while (caption.offsetHeight > 0.45 * copy.offsetHeight && parseFloat(caption.style.fontSize) > SMALLEST) {
      caption.style.fontSize = `${parseFloat(caption.style.fontSize) - 1}px`;
    }
    const panes = [...stage.children];
    stage.classList.toggle("stacked", plan.isStacked);
    panes.forEach((pane, at) => {
      pane.style.flexGrow = plan.shares[at] ?? 1;
      if (plan.shares[at] === 0) pane.remove();
      if (plan.lead && pane.firstChild?.matches("p")) pane.firstChild.style.minHeight = `${plan.lead}em`;
    });
    return panes.filter((pane) => pane.isConnected);
  }

  #planFor(slide) {
    const kind = this.#kind(slide);
    if (!this.#plans.has(kind)) {
      const alike = this.slides.filter((other) => (other.kind ??= this.#kind(other)) === kind);
      const byText = fullest(alike, (each) => each.lastChild.textContent.length, 4);
      const byLead = fullest(alike, (each) => each.querySelector(".pane > p")?.textContent.length ?? 0, 1);
      this.#plans.set(kind, this.#plan([...new Set([alike[0], ...byText, ...byLead])]));
    }
    return this.#plans.get(kind);
  }

  #plan(samples) {
    const plan = { shares: [], sizes: [], itemWidth: 0, lead: 0, isStacked: false };
    const eachText = (work) =>
      samples.forEach((sample) => this.#put(sample, plan).forEach((pane, at) => isPicture(pane) || work(pane, at)));
    eachText((pane) => (plan.itemWidth = Math.max(plan.itemWidth, widestItem(pane))));
    const widths = [];
    eachText((pane, at) => (widths[at] = Math.max(widths[at] ?? 0, naturalWidth(pane, plan.itemWidth))));

    const panes = this.#put(samples[0], plan);
    const stage = this.list.querySelector(".stage");
    plan.isStacked = panes.length > 1 && stage.clientWidth < 560;
    plan.shares = plan.isStacked ? this.#heights(samples, plan) : shares(panes, widths, stage, this.size / SMALLEST);

    const most = Math.round((panes.length > 1 ? 1.15 : 1.4) * this.size);
    const shrink = (pane, at) => (plan.sizes[at] = shrinkText(pane, plan.sizes[at] ?? most, plan.itemWidth));
    eachText(shrink);
    // The line over the clauses may wrap on some slides, so it has that height on all.
    eachText((pane, at) => {
      pane.style.fontSize = `${plan.sizes[at]}px`;
      if (pane.firstChild?.matches("p")) plan.lead = Math.max(plan.lead, pane.firstChild.offsetHeight / plan.sizes[at]);
    });
    eachText(shrink);
    return plan;
  }

  // One pane over another. The text takes what it needs, and the picture beside it stays only if it has some room.
  #heights(samples, plan) {
    const heights = [];
    let panes, room;
    for (const sample of samples) {
      panes = this.#put(sample, plan);
      room = panes[0].parentNode.clientHeight;
      panes.forEach((pane, at) => {
        if (isPicture(pane)) return (heights[at] = Math.min(room, sizeOf(pane).height + 28));
        Object.assign(pane.style, { fontSize: `${SMALLEST}px`, flex: "none", height: `${room}px` });
        arrangeItems(pane, SMALLEST, plan.itemWidth);
        const used = (pane.lastChild?.getBoundingClientRect().bottom ?? 0) - pane.getBoundingClientRect().top + 16;
        heights[at] = Math.max(heights[at] ?? 1, Math.min(room, used));
      });
    }
    if (panes.at(-1).matches(".beside")) {
      const rest = room - heights.slice(0, -1).reduce((sum, height) => sum + height, 8);
      heights[panes.length - 1] = rest < 150 ? 0 : rest;
    }
    // Of a picture before and after, the second is on the next slide anyway.
    if (panes.every(isPicture) && heights[0] + heights[1] > room) heights[1] = 0;
    return heights;
  }
}

// Side by side. If all fit whole, each grows by the same factor. If not, what cannot wrap comes first.
function shares(panes, widths, stage, mostScale) {
  const room = stage.clientWidth - 20 * (panes.length - 1);
  const isRigid = (pane) => !isPicture(pane) && pane.querySelector(".items, .ruled, .grid");
  const needs = panes.map((pane, at) => {
    if (isPicture(pane)) return Math.max(sizeOf(pane).width, pane.matches(".beside") ? 170 : 300);
    return isRigid(pane) ? widths[at] : Math.min(Math.max(widths[at], 200), (isRigid(panes.at(-1)) ? 0.3 : 0.55) * room);
  });
  const total = needs.reduce((sum, need) => sum + need, 0);
  const last = panes.length - 1;
  if (panes.length === 1 || panes.every(isPicture)) return needs;
  if (total <= room && isPicture(panes[last])) {
    // The height may keep a picture from growing. One that is too high needs room for its overview.
    const scale = Math.min(stage.clientHeight / sizeOf(panes[last]).height, mostScale);
    let share = Math.min(needs[last] * Math.max(scale, 1) + 30, (room * needs[last]) / total);
    if (scale < 1 && hasForks(panes[last])) share = Math.max(share, Math.min(1.4 * needs[last], room - total + needs[last]));
    return needs.map((need, at) => (at === last ? share : (need * (room - share)) / (total - needs[last])));
  }
  if (total <= room) return needs;
  if (isRigid(panes[last])) return needs.with(0, Math.max(room - (total - needs[0]), (room < 760 ? 0.45 : 0.25) * room));
  const rest = room - (total - needs[last]);
  if (rest < 230 && panes[last].matches(".beside")) return needs.with(last, 0);
  return needs.with(last, Math.max(rest, 0.35 * room, 260));
}
