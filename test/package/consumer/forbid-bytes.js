// Makes this thread like a runtime that runs modules and compiles none.
function refuse() {
  throw new WebAssembly.CompileError("compiling is forbidden here");
}

WebAssembly.Module = new Proxy(WebAssembly.Module, { construct: refuse });
WebAssembly.compile = WebAssembly.instantiate = refuse;
