// What protection does to the failures' contributions: which purchases are worth offering, and ρ as their function.
import type { Term } from "@bilin/lyapunov/internal";
import type { Noise } from "../purchases.js";
import type { Channel } from "../types.js";
import type { Risk } from "./rates.js";
import type { Contribution } from "./score.js";
import type { HarmlessChannel } from "./types.js";

/** Contributions, with the noise that each failure belongs to. */
export interface Exposure {
  readonly noises: readonly Noise[];
  readonly risks: readonly Risk[];
  readonly contributions: readonly Contribution[];
}

/** A *unit* is what is protected as one. Each noise belongs to one, or to none if it is not for sale. */
type UnitOf = readonly (number | undefined)[];

/** 0 for a share of 0, even of an infinite amount. */
function part(share: number, amount: number): number {
  return share === 0 ? 0 : share * amount;
}

/**
 * A failure's rate is scaled by r + (1 − r) z, where r is what protection leaves, and z is 1 while its unit is
 * exposed. Multiplying that out gives a constant, and terms in one or two of the z.
 */
function expand(
  { noises, risks, contributions }: Exposure,
  unitOf: UnitOf,
  units: number,
): { constant: number; linear: Float64Array; errors: Float64Array; products: Term[] } {
  const [linear, errors] = [new Float64Array(units), new Float64Array(units)];
  const products: Term[] = [];
  let constant = 0;
  const factorOf = (risk: number): { unit?: number; left: number } => {
    const { noise } = risks[risk];
    const { efficacy, isProtected } = noises[noise];
    return {
      unit: unitOf[noise],
      left: unitOf[noise] === undefined && !isProtected ? 1 : 1 - efficacy,
    };
  };
  for (const { first, second, excess, error } of contributions) {
    const a = factorOf(first);
    const b = first === second ? { left: 1, unit: undefined } : factorOf(second);
    const addLinear = (unit: number | undefined, share: number): void => {
      if (unit === undefined) return;
      linear[unit] += part(share, excess);
      errors[unit] += share * error;
    };
    constant += part(a.left * b.left, excess);
    addLinear(a.unit, (1 - a.left) * b.left);
    addLinear(b.unit, a.left * (1 - b.left));
    const both = (1 - a.left) * (1 - b.left);
    if (a.unit === b.unit) addLinear(a.unit, both);
    else if (a.unit !== undefined && b.unit !== undefined && part(both, excess) > 0) {
      products.push({ first: a.unit, second: b.unit, weight: both * excess });
    }
  }
  return { constant, linear, errors, products };
}

type Expansion = ReturnType<typeof expand>;

/** For each unit, 1 if protecting it first lowers ρ, −1 if that raises ρ, and 0 if rounding hides which. */
function signsOf({ linear, errors, products }: Expansion): Float64Array {
  const gains = linear.slice();
  for (const { first, second, weight } of products) {
    gains[first] += weight;
    gains[second] += weight;
  }
  return gains.map((gain, unit) => (Math.abs(gain) > errors[unit] ? Math.sign(gain) : 0));
}

/** A function from the units of a purchase that prevents no damage to its scores. */
function harmlessScores({
  linear,
  products,
}: Expansion): (units: readonly number[]) => HarmlessChannel["scores"] {
  const productsOf = Array.from(linear, (): Term[] => []);
  for (const product of products) {
    productsOf[product.first].push(product);
    productsOf[product.second].push(product);
  }
  return (units) => {
    const isOwn = new Set(units);
    const alone = units.reduce((sum, unit) => sum + linear[unit], 0);
    let [within, across] = [0, 0];
    for (const { first, second, weight } of new Set(units.flatMap((unit) => productsOf[unit]))) {
      if (isOwn.has(first) && isOwn.has(second)) within += weight;
      else across += weight;
    }
    return {
      gain: Math.min(0, alone + within + across),
      harm: Math.min(0, alone + within),
      gradient: Math.min(0, alone + 2 * within + across),
    };
  };
}

export interface Offer {
  /** The purchases that prevent damage, and the others. */
  readonly channels: readonly Channel[];
  readonly harmless: readonly HarmlessChannel[];
  /** For each noise, the `channels` that protect it. */
  readonly buyers: readonly (readonly number[])[];
  /** The terms are over this many units. Each purchase is one, unless `covers` lists its units. */
  readonly units: number;
  readonly covers?: readonly (readonly number[])[];
  readonly terms: readonly Term[];
  /** What failures add with everything protected. It is negative where they calm the network. */
  readonly constant: number;
  /** Covers the error of all that failures add, for every set. */
  readonly error: number;
}

/**
 * Nodes share their edges, so there each edge is a unit, and a node leaves an edge alone whose failures calm
 * the network. That keeps ρ supermodular.
 */
export function offerOf(exposure: Exposure, purchases: readonly Channel[]): Offer {
  const { noises, contributions } = exposure;
  const noiseOf = new Map(
    noises.flatMap(({ channel }, noise) => channel.edges.map((e) => [e, noise] as const)),
  );
  const noisesOf = ({ edges }: Channel): number[] => [
    ...new Set(edges.map((edge) => noiseOf.get(edge)!)),
  ];
  const overlap = purchases.some(({ node }) => node !== undefined);
  function unitsFor(some: readonly Channel[]): [unitOf: UnitOf, units: number] {
    const unitOf = noises.map((): number | undefined => undefined);
    some.forEach((purchase, place) => {
      for (const noise of noisesOf(purchase)) unitOf[noise] = overlap ? noise : place;
    });
    return [unitOf, overlap ? noises.length : some.length];
  }

  const whole = expand(exposure, ...unitsFor(purchases));
  const signs = signsOf(whole);
  const unitsOf = (place: number): number[] => (overlap ? noisesOf(purchases[place]) : [place]);
  const helps = purchases.map((_, place) => unitsOf(place).some((unit) => signs[unit] > 0));
  const scoresOf = harmlessScores(whole);
  const harmless = purchases.flatMap((purchase, place) =>
    helps[place] ? [] : [{ ...purchase, scores: scoresOf(unitsOf(place)) }],
  );
  const withoutCalming = (purchase: Channel): Channel => {
    const edges = purchase.edges.filter((edge) => signs[noiseOf.get(edge)!] >= 0);
    return { ...purchase, index: edges[0], edges };
  };
  const useful = purchases.filter((_, place) => helps[place]);
  const channels = overlap ? useful.map(withoutCalming) : useful;
  const buyers = noises.map((): number[] => []);
  channels.forEach((channel, place) =>
    noisesOf(channel).forEach((noise) => buyers[noise].push(place)),
  );

  const [unitOf, units] = unitsFor(channels);
  const { constant, linear, products } = expand(exposure, unitOf, units);
  // A unit may calm the network alone and harm it in pairs. Its calming is then taken to stay.
  const calming = linear.reduce((sum, weight) => sum + Math.min(0, weight), 0);
  const singles = Array.from(linear, (weight, unit): Term => ({
    first: unit,
    second: unit,
    weight,
  }));
  return {
    channels,
    harmless,
    buyers,
    units,
    covers: overlap ? channels.map(noisesOf) : undefined,
    terms: [...singles.filter(({ weight }) => weight > 0), ...products],
    constant: constant + calming,
    error: contributions.reduce((sum, { error }) => sum + error, -calming),
  };
}
