// Runs cluework in Pyodide, away from the page's thread.
import { downloads } from "./catalogue.json";

const here = (path) => new URL(path, self.location.href).href;
const total = Object.values(downloads).reduce((sum, size) => sum + size);
let received = 0;

async function download(path) {
  const response = await fetch(here(path));
  if (!response.ok) throw new Error(`${path} could not be fetched (${response.status})`);
  const counter = new TransformStream({
    transform(chunk, controller) {
      received += chunk.length;
      postMessage({ progress: "Loading", fraction: Math.min(1, received / total) });
      controller.enqueue(chunk);
    },
  });
  return new Response(response.body.pipeThrough(counter)).arrayBuffer();
}

async function start() {
  // Pyodide fetches its own files and reports no progress, so they are fetched into the cache first.
  const paths = ["bridge.py", ...Object.keys(downloads)];
  const [bridge, ...files] = await Promise.all(paths.map(download));
  postMessage({ progress: "Starting Python" });
  const { loadPyodide } = await import(here("pyodide/pyodide.mjs"));
  const pyodide = await loadPyodide({ indexURL: here("pyodide/") });
  files.forEach((file, at) => paths[at + 1].endsWith(".whl") && pyodide.unpackArchive(file, "wheel"));
  pyodide.FS.writeFile("bridge.py", new Uint8Array(bridge));
  postMessage({ progress: "Starting cluework" });
  return pyodide.pyimport("bridge").answer;
}

const started = start();

onmessage = async ({ data }) => {
  try {
    const answer = await started;
    const reply = data && answer(JSON.stringify(data), (progress) => postMessage({ progress }));
    postMessage({ reply: JSON.parse(reply ?? "{}") });
  } catch (error) {
    postMessage({ failure: String(error.message ?? error).trim().split("\n").at(-1) });
  }
};
