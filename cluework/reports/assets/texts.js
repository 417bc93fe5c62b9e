// Fits a pane of text into its room. First the text gets smaller, then rows far from the change are left out.

const SMALLEST = 16;
const CHANGED = ".new, .struck, .focus";

const isTooHigh = (pane) => pane.scrollHeight > pane.clientHeight;
const overflows = (pane) => isTooHigh(pane) || pane.scrollWidth > pane.clientWidth;

// The largest whole number from `low` to `high` that passes the test, or else `low`. The test is left applied to it.
function largest(low, high, passes) {
  while (low < high) {
    const middle = Math.ceil((low + high) / 2);
    if (passes(middle)) low = middle;
    else high = middle - 1;
  }
  passes(low);
  return low;
}

// In ems. Every slide gives its items the room of the widest, so that they keep their places.
function widestItem(pane) {
  pane.style.fontSize = `${SMALLEST}px`;
  const widths = [...pane.querySelectorAll(".item")].map((item) =>
    [...item.children].reduce((sum, part) => sum + part.getBoundingClientRect().width, 0),
  );
  return Math.max(0, ...widths) / SMALLEST + 0.5;
}

// Down each column, and then across.
function arrangeItems(pane, size, itemWidth, hasPlaces = true) {
  const grid = pane.querySelector(".items");
  if (!grid) return;
  const items = [...grid.querySelectorAll(".item:not([hidden])")];
  const places = hasPlaces ? Number(grid.dataset.places) : items.length;
  const below = grid.nextElementSibling?.offsetHeight ?? 0;
  const room = pane.getBoundingClientRect().bottom - grid.getBoundingClientRect().top - below - 0.5 * size;
  const columns = Math.max(1, Math.ceil(places / Math.max(1, Math.floor(room / (1.5 * size)))));
  const rows = Math.max(1, Math.ceil(places / columns));
  grid.style.gridTemplate = `repeat(${rows}, minmax(1.5em, auto)) / repeat(${columns}, min(${itemWidth}em, 100%))`;
  items.forEach((item, at) => {
    const place = hasPlaces ? Number(item.dataset.place) : at;
    item.style.gridArea = `${(place % rows) + 1} / ${Math.floor(place / rows) + 1}`;
  });
}

// What a pane takes at the smallest size, if it may be as wide as it likes.
function naturalWidth(pane, itemWidth) {
  pane.style.fontSize = `${SMALLEST}px`;
  arrangeItems(pane, SMALLEST, itemWidth);
  const grid = pane.querySelector(".items");
  const columns = grid ? grid.style.gridTemplateColumns.match(/\d+/)[0] * (itemWidth + 0.8) * SMALLEST + 8 : 0;
  if (grid) grid.hidden = true;
  pane.classList.add("measured");
  const width = pane.offsetWidth + 2;
  pane.classList.remove("measured");
  return Math.max(columns, width);
}

// Gives the size that the pane's text then has.
function shrinkText(pane, most, itemWidth) {
  const least = pane.querySelector(".grid, .board") ? 6 : SMALLEST; // A board is of no use in part.
  // One size at a time, since a larger one may fit in more columns where a smaller one does not.
  for (let size = Math.max(least, most); ; size--) {
    pane.style.fontSize = `${size}px`;
    arrangeItems(pane, size, itemWidth);
    if (size === least || !overflows(pane)) return size;
    // Far too big, so the sizes between need not be tried.
    const excess = (pane.scrollWidth * pane.scrollHeight) / (pane.clientWidth * pane.clientHeight);
    if (excess > 2) size = Math.max(least + 1, Math.ceil(size / Math.sqrt(excess / 1.8)));
  }
}

function fitText(pane, most, itemWidth = 0) {
  const more = Number(pane.querySelector(".items")?.dataset.more ?? 0);
  shrinkText(pane, most, itemWidth);
  if (!overflows(pane) && !more) return;
  pane.classList.toggle("crowded", !pane.querySelector(".items") || itemWidth * SMALLEST > pane.clientWidth);
  if (overflows(pane) || more) leaveOutRows(pane, itemWidth, more);
  pane.classList.toggle("scrolls", overflows(pane));
}

function leaveOutRows(pane, itemWidth, more) {
  const rows = [...pane.querySelectorAll(".item, .lines > div, table:not(.grid) > tbody > tr, .stop .label")];
  const holds = (row, marks) => row.matches(marks) || row.querySelector(marks);
  const changed = rows.flatMap((row, at) => (holds(row, ".now, .reason") ? [at] : []));
  const rank = (row, at) => {
    if (holds(row, ".focus, .new")) return -3;
    if (holds(row, ".reason, .used")) return -2;
    if (holds(row, ".now")) return -1;
    // A line of a truth tree that has its check mark is the first to go.
    const distance = Math.min(...(changed.length ? changed : [0]).map((other) => Math.abs(at - other)));
    return holds(row, ".tick:not(.later)") ? distance + rows.length : distance;
  };
  const ranked = rows.map((row, at) => [rank(row, at), row]).sort((a, b) => a[0] - b[0]);
  const notice = Object.assign(document.createElement("p"), { className: "omitted" });
  if (pane.matches(".branch")) pane.prepend(notice);
  else pane.append(notice);
  largest(1, rows.length, (kept) => {
    ranked.forEach(([, row], at) => (row.hidden = at >= kept));
    for (const stop of pane.querySelectorAll(".stop")) stop.hidden = !stop.querySelector(".label:not([hidden], .later)");
    const missing = rows.length - kept + more;
    notice.textContent = `… ${missing} more not shown`;
    notice.hidden = missing <= 0;
    arrangeItems(pane, parseFloat(pane.style.fontSize), itemWidth, false);
    return !(pane.querySelector(".items") ? overflows(pane) : isTooHigh(pane));
  });
  for (const part of pane.querySelectorAll("[hidden] .now, [hidden].now")) part.classList.remove("now");
}
