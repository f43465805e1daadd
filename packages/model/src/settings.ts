import { InputError } from "@bilin/lyapunov";
import { quote } from "./text.js";

export const drifts = ["consensus", "leaky", "adjacency"] as const;
export const couplings = ["adjacency", "diffusive"] as const;
export const noiseProfiles = ["uniform", "weight"] as const;

export type Drift = (typeof drifts)[number];
export type Coupling = (typeof couplings)[number];

/** An edge as "a:b" or ["a", "b"], or a system file's channel by its number from 1. */
export type EdgeName = string | number | readonly [source: string, target: string];

/** The command line's model flags. Nodes go by name; a system file's states by number from 1. */
export interface ModelSettings {
  /** Default: consensus if undirected, connected and without negative weights, else leaky. */
  readonly drift?: Drift;
  /** For every node. Default: a node's own decay, else 1. */
  readonly decay?: number;
  /** Default: adjacency, or diffusive for a MATPOWER case. */
  readonly coupling?: Coupling;
  /** Default: all nodes. */
  readonly disturb?: readonly (string | number)[];
  readonly observe?: readonly (string | number)[];
  /** The edges that carry noise. Default: all. */
  readonly vulnerable?: readonly EdgeName[];
  /** The edges that are protected already. */
  readonly protect?: readonly EdgeName[];
  /** Default: the edges' own noise values if they have any, else uniform. */
  readonly noiseProfile?: (typeof noiseProfiles)[number];
  /** The noise scale. `paper` is min(1, λ2) / m. */
  readonly noise?: number | "paper";
  /** Picks the noise scale that gives this load with every vulnerable edge exposed. */
  readonly load?: number;
  readonly unweighted?: boolean;
  readonly largestComponent?: boolean;
  /** Keeps this many nodes: those with the most neighbours. */
  readonly top?: number;
}

/** The flag of a setting: `--noise-profile` for `noiseProfile`. */
export function flagOf(setting: string): string {
  return `--${setting.replace(/[A-Z]/g, (letter) => `-${letter.toLowerCase()}`)}`;
}

/** Throws `InputError` unless each setting that is given has a value that it can take. */
export function checkSettings(settings: ModelSettings): void {
  const check = (key: keyof ModelSettings, valid: boolean, wanted: string): void => {
    const value = settings[key];
    if (value === undefined || valid) return;
    const shown = typeof value === "object" ? "an empty list" : quote(String(value));
    throw new InputError("bad-setting", `${flagOf(key)} is ${shown}. Give ${wanted}.`);
  };
  const { decay, noise, load, top } = settings;
  const isSize = (value: unknown): boolean => Number.isFinite(value) && Number(value) >= 0;
  const choices = { drift: drifts, coupling: couplings, noiseProfile: noiseProfiles };
  for (const key of ["drift", "coupling", "noiseProfile"] as const) {
    const allowed: readonly unknown[] = choices[key];
    check(key, allowed.includes(settings[key]), `one of ${allowed.join(", ")}`);
  }
  check("decay", Number.isFinite(decay), "a finite number, such as 1");
  check("noise", noise === "paper" || isSize(noise), "a number of 0 or more, or paper");
  check("noise", !(Number(noise) > 1e150), "a scale of at most 1e150, since it is squared");
  check("load", isSize(load), "a number of 0 or more; below 1 is stable");
  check("load", Number(load) <= 1e150, "at most 1e150; below 1 is stable");
  check("top", Number.isInteger(top) && Number(top) >= 1, "a whole number from 1");
  for (const key of ["disturb", "observe"] as const) {
    check(key, Array.isArray(settings[key]) && settings[key].length > 0, "a list of nodes");
  }
  for (const key of ["vulnerable", "protect"] as const) {
    check(key, Array.isArray(settings[key]), "a list of edges");
  }
  if (noise !== undefined && load !== undefined) {
    throw new InputError("bad-setting", "--noise and --load both set the noise. Give only one.");
  }
}
