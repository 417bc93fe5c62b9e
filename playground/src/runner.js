// One question at a time to the worker.

export class Stopped extends Error {}

export class Runner {
  #worker;
  #waiting = [];

  constructor(onProgress) {
    this.onProgress = onProgress;
    this.#start();
  }

  #start() {
    this.isLoaded = false;
    this.#worker = new Worker("worker.js", { type: "module" });
    this.#worker.onerror = () => this.#discard(new Error("the worker could not be loaded"));
    this.#worker.onmessage = ({ data }) => {
      if (data.progress) this.onProgress(data.progress, data.fraction);
      // Pyodide may not survive a failure, such as running out of memory.
      else if (data.failure) this.#discard(new Error(data.failure));
      else this.#waiting.shift().resolve(data.reply);
    };
    this.loading = this.ask(null).then(() => (this.isLoaded = true));
    this.loading.catch(() => {}); // Whoever asked a question hears of it.
  }

  #discard(error) {
    this.#worker?.terminate();
    this.#worker = null;
    for (const question of this.#waiting.splice(0)) question.reject(error);
  }

  get isIdle() {
    return this.#worker !== null && this.#waiting.length === 0;
  }

  ask(request) {
    if (!this.#worker) this.#start();
    this.#worker.postMessage(request);
    return new Promise((resolve, reject) => this.#waiting.push({ resolve, reject }));
  }

  // Resolves once nothing is being worked on, or after that long.
  async settled(milliseconds) {
    const end = performance.now() + milliseconds;
    while (this.#waiting.length && performance.now() < end) await new Promise((wake) => setTimeout(wake, 30));
  }

  // Interrupting Python takes shared memory, and so headers that a plain file server does not send.
  stop() {
    this.#discard(new Stopped());
    this.#start();
  }
}
