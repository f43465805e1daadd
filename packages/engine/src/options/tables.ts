// The tables of options other than the model's settings, for making flags, forms and schemas.
export { readingTable, type ReadingOptions } from "./reading.js";
export { solverTable } from "./running.js";
export { defenceTable, MOST_BUDGETS, searchTable, selectionTable, sweepTable } from "./search.js";
