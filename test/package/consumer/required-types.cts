import library = require("sparse-scale");

export const scaling: library.Scaling = library.scale([[1]]);
