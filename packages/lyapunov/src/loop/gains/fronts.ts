// The diagonal blocks of T = (I − K D)⁻¹ K for a block diagonal D, by recursive skeletonisation
// (Martinsson and Rokhlin, 2005), with skeletons found from random samples (Martinsson, 2011).
//
// A region of a network meets the rest at a few nodes, so K between the two has a low rank: it is U times
// K between a few of the region's coordinates, its *skeleton*, and the rest. With B for K within the region,
//
//   T_B = (I − B D)⁻¹ B      L = U + T_B D U      R = Uᵀ + Uᵀ D T_B
//
// the rest sees the region as its skeleton with the noise Uᵀ D L. That is a smaller problem of the same
// form, so regions join into ever larger ones. Once the skeleton's block T̃ is known, the region's is
// T_B + L T̃ R.
import { addProduct, Block, factorLu, multiply, solveLu, type Workspace } from "@bilin/linalg";
import { chooseSkeleton, pickRows, type Skeleton } from "@bilin/linalg/internal";
import { denseIdentity } from "../../system/dense.js";
import type { CoreChannel } from "./coordinates.js";

/** A skeleton is trusted only if this share of the samples is left over to check it. */
const SPARE_SAMPLES = 0.2;

/** One channel, or a region by its skeleton. Each matrix has a row for each coordinate. */
export interface Part {
  readonly coordinates: readonly number[];
  readonly noise: Block;
  /** Random vectors Ω, as the rest of the network sees them on this part. */
  readonly tests: Block;
  /** K Ω. A region leaves out what comes from within it. */
  readonly samples: Block;
  readonly origin: CoreChannel | Front;
}

/** A region, with all that its block of T needs besides T̃. */
export interface Front {
  readonly parts: readonly Part[];
  readonly own: Block;
  readonly left: Block;
  readonly right: Block;
}

export interface Problem {
  readonly workspace: Workspace;
  /** K on some coordinates, with the lifetime of `Workspace.allocate`. */
  readonly blockOf: (coordinates: readonly number[]) => Block;
  /** Without symmetry, the second half of the samples are those of Kᵀ. */
  readonly symmetric: boolean;
  /** How far a row of K between a region and the rest may be off, in length. */
  readonly tolerance: number;
}

export function sizeOf(parts: readonly Part[]): number {
  return parts.reduce((sum, { coordinates }) => sum + coordinates.length, 0);
}

/** A copy that outlasts the scope in which it is made. */
function kept(block: Block): Block {
  const { workspace, rows, columns } = block;
  return new Block(workspace, workspace.keep(rows * columns), rows, columns).assign(block);
}

/** Calls `visit` with each part and the place of its first coordinate. */
function forEachPlace(parts: readonly Part[], visit: (part: Part, first: number) => void): void {
  let first = 0;
  for (const part of parts) {
    visit(part, first);
    first += part.coordinates.length;
  }
}

/**
 * The parts' matrices, put together. The noise of a region already holds all feedback within it, so its
 * diagonal block of B is zero, or that feedback would count twice.
 */
function assemble(
  { workspace, blockOf }: Problem,
  parts: readonly Part[],
): Pick<Part, "coordinates" | "noise" | "tests" | "samples"> & { readonly B: Block } {
  const coordinates = parts.flatMap((part) => part.coordinates);
  const [size, width] = [coordinates.length, parts[0].tests.columns];
  const B = blockOf(coordinates);
  const noise = Block.zeros(workspace, size, size);
  const [tests, samples] = [0, 1].map(() => Block.zeros(workspace, size, width));
  forEachPlace(parts, (part, first) => {
    const { length } = part.coordinates;
    noise.part(first, first, length, length).assign(part.noise);
    tests.part(first, 0, length, width).assign(part.tests);
    samples.part(first, 0, length, width).assign(part.samples);
    if ("channel" in part.origin) return;
    for (let i = first; i < first + length; i++) B.row(i).fill(0, first, first + length);
  });
  return { coordinates, B, noise, tests, samples };
}

/** Takes B Ω off the samples, and finds the skeleton of what is left. It is the whole if they are too few. */
function skeletonOf(problem: Problem, B: Block, tests: Block, samples: Block): Skeleton {
  const sides = problem.symmetric ? [B] : [B, B.transposed];
  const count = tests.columns / sides.length;
  sides.forEach((side, i) => {
    const half = (block: Block): Block => block.part(0, i * count, B.rows, count);
    addProduct(half(samples), side, half(tests), -1);
  });
  const most = Math.floor((1 - SPARE_SAMPLES) * count);
  const skeleton = chooseSkeleton(samples, problem.tolerance * Math.sqrt(count), most);
  return (
    skeleton ?? { rows: [...Array(B.rows).keys()], weights: denseIdentity(B.workspace, B.rows) }
  );
}

/** Joins parts into a region, which has no skeleton if it `isWhole`. Undefined if its feedback is singular. */
export function join(problem: Problem, parts: readonly Part[], isWhole: boolean): Part | undefined {
  const { workspace } = problem;
  return workspace.scoped(() => {
    const { coordinates, B, noise: D, tests, samples } = assemble(problem, parts);
    const { rows, weights: U } = isWhole
      ? { rows: [], weights: Block.zeros(workspace, B.rows, 0) }
      : skeletonOf(problem, B, tests, samples);

    const loop = denseIdentity(workspace, B.rows);
    forEachPlace(parts, ({ noise }, first) => {
      const strip = (block: Block): Block => block.part(0, first, B.rows, noise.rows);
      addProduct(strip(loop), strip(B), noise, -1);
    });
    const factors = factorLu(loop);
    if (!factors) return undefined;
    const [own, left, right] = [B, U, U.transposed].map(kept);
    solveLu(factors, own);
    const seen = multiply(U.transposed, D);
    addProduct(left, own, multiply(D, U));
    addProduct(right, seen, own);
    return {
      coordinates: rows.map((row) => coordinates[row]),
      noise: kept(multiply(seen, left)),
      tests: kept(multiply(U.transposed, tests)),
      samples: kept(pickRows(samples, rows)),
      origin: { parts, own, left, right },
    };
  });
}

/** Gives `take` each channel of a part with its block of T, from the part's own block `T`. It uses up the fronts, and yields 1 for the share done. */
export function* descend(
  { origin }: Part,
  T: Block,
  take: (channel: CoreChannel, block: Block) => void,
): Generator<number, void> {
  if ("channel" in origin) return take(origin, T);
  const { parts, own, left, right } = origin;
  own.workspace.scoped(() => addProduct(own, multiply(left, T), right));
  yield 1;
  let first = 0;
  for (const part of parts) {
    const { length } = part.coordinates;
    yield* descend(part, own.part(first, first, length, length), take);
    first += length;
  }
}
