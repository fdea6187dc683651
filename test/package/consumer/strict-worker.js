import "./forbid-bytes.js";
import "sparse-scale/worker.js";
