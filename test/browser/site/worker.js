import * as scenarios from "./scenarios.js";

addEventListener("message", async ({ data: { name, values } }) => {
  try {
    postMessage({ result: await Reflect.get(scenarios, name)(...values) });
  } catch (error) {
    postMessage({ failure: String(error) });
  }
});
