// What the other packages of bilin use beside the public names. It may change in any release.
export { edgeIds } from "./edge-ids.js";
export { checkExport, exportNodes, exportTable } from "./write/write.js";
export { readCells } from "./read/cells.js";
