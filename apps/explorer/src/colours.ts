import { palette } from "@bilin/report/palette";

/** The reports' colours, and those that only the explorer needs. The legend reads them from CSS. */
export const colours = {
  chosen: palette.protected,
  byHand: "#009e73",
  attacked: palette.attacked,
  exposed: palette.exposed,
  safe: palette.inert,
  disturbed: palette.disturbed,
  node: palette.node,
  text: palette.ink,
  paper: "#fff",
};
