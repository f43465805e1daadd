/** Colours from Okabe and Ito's set, which stay apart under the common kinds of colour blindness. */
export const palette = {
  protected: "#0072b2",
  attacked: "#a0116b",
  exposed: "#e69f00",
  disturbed: "#d55e00",
  observed: "#009e73",
  node: "#4d5560",
  /** An edge that carries no noise. */
  inert: "#c3c8cf",
  /** The edges of a network that is too large to draw one by one. */
  outline: "#9aa3ad",
  unstable: "#a33a00",
  ink: "#1b1f24",
  muted: "#5c6570",
  series: ["#0072b2", "#e69f00", "#009e73", "#cc79a7", "#d55e00", "#56b4e9", "#4d5560"],
} as const;
