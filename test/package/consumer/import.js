import * as library from "sparse-scale";
import { everyRoute } from "./diagonal.cjs";

await everyRoute(library, { method: "ruiz", threads: 2 });
