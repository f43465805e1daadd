// Further tables of options, for bilin's own flags and forms. They load no solver.
export { simulationTable } from "./simulation.js";
export { attackerTable, attackTable, gameTable, hedgeTable } from "../game/options.js";
