// For the other packages of bilin. Nothing here is public, and any release may change it.
export { attack, type Attacked, type AttackSettings } from "./game/attack/attack.js";
export { destabilize, type Destabilized, type Unshakable } from "./game/attack/destabilize.js";
export type { AttackStep } from "./game/attack/report.js";
export type { NoisePart } from "./game/attack/targets.js";
export { defend, type Defended, type Reply } from "./game/defence/defend.js";
export { strategyOf, type GameSettings } from "./game/host.js";
export { gainsAfter, hasQuickGains } from "./quick-gains.js";
export { hedge, type Hedged, type ScenarioOutcome, type Unhedged } from "./game/hedge/hedge.js";
