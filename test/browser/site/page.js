import * as scenarios from "./scenarios.js";

globalThis.runIn = {
  // A task of its own, since the debugger's evaluation is exempt from the page's policy.
  page: (name, values) =>
    new Promise((go) => setTimeout(go)).then(() => Reflect.get(scenarios, name)(...values)),
  worker: (name, values) =>
    new Promise((resolve, reject) => {
      const worker = new Worker(new URL("./worker.js", import.meta.url), { type: "module" });
      worker.onmessage = ({ data }) =>
        data.failure ? reject(new Error(data.failure)) : resolve(data.result);
      worker.onerror = reject;
      worker.postMessage({ name, values });
    }),
};
