import { scale } from "sparse-scale";

console.log(scale([[4, 1e6]]));
