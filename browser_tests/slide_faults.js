// What is wrong with the slide on the screen, if anything.
() => {
  const faults = [];
  const page = document.documentElement;
  if (page.scrollHeight > innerHeight || page.scrollWidth > innerWidth) faults.push("the page scrolls");
  const screen = document.querySelector(".screen");
  const isShown = (element) => element.checkVisibility() && element.getBoundingClientRect().width > 0;
  for (const element of [screen, ...screen.querySelectorAll("*")].filter(isShown)) {
    const style = getComputedStyle(element);
    const isCut = element.scrollHeight > element.clientHeight + 1 || element.scrollWidth > element.clientWidth + 1;
    if (element instanceof HTMLElement && style.overflow !== "visible" && isCut) faults.push(`${element.tagName}.${element.className} overflows`);
    const hasText = [...element.childNodes].some((node) => node.nodeType === Node.TEXT_NODE && node.data.trim());
    const size = parseFloat(style.fontSize) * (element.getScreenCTM?.().a ?? 1);
    if (hasText && size < 15.99) faults.push(`"${element.textContent}" is ${size} px`);
  }
  const changed = [...document.querySelectorAll(".now")];
  if (!changed.length) faults.push("nothing is marked");
  for (const element of changed) {
    const inner = element.getBoundingClientRect();
    const outer = element.closest("svg, .pane, .screen").getBoundingClientRect();
    const isInside = inner.left >= outer.left - 1 && inner.right <= outer.right + 1 && inner.top >= outer.top - 1 && inner.bottom <= Math.min(outer.bottom, innerHeight) + 1;
    if (!isShown(element) || !isInside) faults.push(`"${element.textContent}" is out of view`);
  }
  return faults;
}
