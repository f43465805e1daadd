// Further tables of options, for bilin's own flags and forms. They load no solver.
export { simulationTable } from "./simulation.js";
