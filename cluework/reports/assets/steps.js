// Turns each list of steps under `root` into slides. Keys pressed in `keys` move through them.
function showSteps(root, keys) {
  for (const steps of root.querySelectorAll(".steps")) {
    const slides = [...steps.querySelectorAll("li[data-step]")];
    const last = slides.length - 1;
    if (last < 0) continue;

    const screen = Object.assign(document.createElement("div"), { className: "screen" });
    screen.innerHTML = `<ol></ol><nav><b></b><button type="button" class="back">← Back</button>
      <button type="button" class="next">Next →</button>
      <input type="range" min="0" max="${last}" aria-label="Step"><output aria-live="polite"></output></nav>`;
    const [title, back, next, slider, counter] = screen.lastChild.children;
    title.textContent = steps.querySelector("h3")?.textContent ?? "";
    steps.prepend(screen);
    steps.classList.add("live");
    steps.tabIndex = 0;
    const stage = new Stage(screen.firstChild, slides, steps.querySelector("aside > figure"));

    let now = 0;
    const show = (wanted) => {
      now = Math.max(0, Math.min(last, wanted));
      slider.value = now;
      counter.textContent = `Step ${Number(slides[now].dataset.step) + 1} of ${Number(slides[last].dataset.step) + 1}`;
      stage.show(slides[now]);
    };
    let room = "";
    const refit = () => {
      const [width, height] = [screen.clientWidth, screen.clientHeight];
      if (!height || room === `${width} ${height}`) return;
      room = `${width} ${height}`;
      const size = Math.max(SMALLEST, Math.round(Math.min(width / 42, height / 30)));
      screen.style.fontSize = `${size}px`;
      screen.classList.toggle("narrow", width < 760);
      stage.measure(size);
      show(now);
    };
    refit();
    new ResizeObserver(refit).observe(screen);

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
  }
}
