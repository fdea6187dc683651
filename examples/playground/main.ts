// Builds the playground and serves it on loopback: npm run playground [-- --port N | --build-only]
import { parseArgs } from "node:util";
import { context } from "esbuild";
import { buildPlayground } from "./build.js";

const FOLDER = "build/playground";

async function serve(port: string | undefined): Promise<void> {
  if (port !== undefined && !(/^\d+$/.test(port) && Number(port) < 2 ** 16)) {
    throw new Error("--port must be a whole number below 65536");
  }
  const files = await context({});
  try {
    const where = { host: "127.0.0.1", port: port === undefined ? undefined : Number(port) };
    const server = await files.serve({ ...where, servedir: FOLDER });
    console.log(`Open http://${where.host}:${server.port}/ in a browser. Ctrl+C stops the server.`);
  } catch (error) {
    await files.dispose();
    throw error;
  }
}

try {
  const { values } = parseArgs({ options: { port: { type: "string" }, "build-only": { type: "boolean" } } });
  await buildPlayground(FOLDER);
  console.log(`The playground's static files are in ${FOLDER}.`);
  if (!values["build-only"]) await serve(values.port);
} catch (error) {
  console.error(`playground: ${(error as Error).message}`);
  process.exitCode = 1;
}
