// Turns each list of steps under `root` into slides. Keys pressed in `keys` move through them.
function clueworkSteps(root, keys) {
  for (const steps of root.querySelectorAll(".steps")) {
    const slides = [...steps.querySelector("ol").children];
    const parts = [...steps.querySelectorAll(":scope > aside [data-at]")];
    const last = slides.length - 1;
    if (last < 0) continue;

    const nav = document.createElement("nav");
    nav.innerHTML = `<button type="button" class="back">← Back</button>
      <button type="button" class="next">Next →</button>
      <input type="range" min="0" max="${last}" aria-label="Step"><output aria-live="polite"></output>`;
    const [back, next, slider, counter] = nav.children;
    steps.prepend(nav);
    steps.classList.add("live");
    steps.tabIndex = 0;

    // A picture fills its column, but its text never gets much smaller or larger than the text around it.
    for (const svg of steps.querySelectorAll("svg")) {
      const ems = svg.viewBox.baseVal.width / Number(svg.getAttribute("font-size"));
      svg.style.width = `clamp(${0.6 * ems}em, 100%, ${0.95 * ems}em)`;
    }

    let now = 0;
    const show = (wanted) => {
      now = Math.max(0, Math.min(last, wanted));
      slides.forEach((slide, at) => (slide.hidden = at !== now));
      for (const part of parts) {
        part.classList.toggle("later", Number(part.dataset.at) > now);
        part.classList.toggle("now", Number(part.dataset.at) === now);
      }
      steps.classList.toggle("unfinished", now < last);
      slider.value = now;
      counter.textContent = `Step ${now + 1} of ${last + 1}`;
      const newest = parts.findLast((part) => Number(part.dataset.at) === now);
      if (newest) {
        const frame = newest.closest(".scroll");
        const [inner, outer] = [newest.getBoundingClientRect(), frame.getBoundingClientRect()];
        frame.scrollBy(inner.x + inner.width / 2 - outer.x - outer.width / 2, inner.y - outer.y - outer.height / 2);
      }
    };
    back.onclick = () => show(now - 1);
    next.onclick = () => show(now + 1);
    slider.oninput = () => show(Number(slider.value));
    (keys ?? steps).addEventListener("keydown", (event) => {
      const forward = event.target.tagName === "BUTTON" ? undefined : now + 1;
      const moves = { ArrowRight: now + 1, PageDown: now + 1, " ": forward, ArrowLeft: now - 1, PageUp: now - 1 };
      const wanted = { ...moves, Home: 0, End: last }[event.key];
      if (wanted === undefined || event.altKey || event.ctrlKey || event.metaKey) return;
      event.preventDefault();
      show(wanted);
    });
    show(0);
  }
}
