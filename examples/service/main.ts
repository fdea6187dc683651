// Starts the service on loopback: npx tsx examples/service/main.ts [PORT]
import { configurePool } from "sparse-scale";
import { createService, POOL } from "./server.js";

configurePool(POOL);
const port = Number(process.argv[2] ?? 8080);
createService().listen(port, "127.0.0.1", () =>
  console.log(`POST matrices to http://127.0.0.1:${port}/scale`),
);
