// What the browser keeps, and what it hands to the user as a file.

const PLACE = `cluework:1:${location.pathname.replace(/index\.html$/, "")}`;

// Each tab has its own, and a new tab starts with what was kept last.
export function recall(name = "") {
  try {
    return JSON.parse(sessionStorage.getItem(PLACE + name) ?? localStorage.getItem(PLACE + name));
  } catch {
    return null;
  }
}

export function keep(value, name = "") {
  try {
    for (const storage of [sessionStorage, localStorage]) storage.setItem(PLACE + name, JSON.stringify(value));
    return true;
  } catch {
    return false;
  }
}

export function download(text, name) {
  const href = URL.createObjectURL(new Blob([text], { type: "application/octet-stream" }));
  Object.assign(document.createElement("a"), { href, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60_000);
}
