// Where a constant input holds the state once some links are lost for good.
import {
  Block,
  canonical,
  factorLu,
  ShiftedFactors,
  solveLu,
  Workspace,
  type SparseMatrix,
} from "@bilin/linalg";
import type { Link, LinkChange } from "./losses.js";

/** With G = (−N0)⁻¹, the shift is G U (I − Vᵀ G U)⁻¹ levels. Undefined if either matrix is singular. */
function shiftOf(
  factors: ShiftedFactors,
  links: readonly Link[],
  changes: readonly LinkChange[],
): Float64Array | undefined {
  const { workspace, rows: size } = factors;
  const shift = new Float64Array(size);
  if (changes.length === 0) return shift;
  const responses = changes.map(({ link, weight }) => {
    const response = new Float64Array(size);
    for (const [state, value] of links[link].push) response[state] += weight * value;
    factors.solve(0, response, response);
    return response;
  });
  const loop = changes.flatMap(({ link }, k) =>
    responses.map((response, l) =>
      links[link].read.reduce(
        (left, [state, value]) => left - value * response[state],
        Number(k === l),
      ),
    ),
  );
  const lu = factorLu(Block.from(workspace, changes.length, changes.length, loop));
  if (!lu) return undefined;
  const levels = Block.from(
    workspace,
    changes.length,
    1,
    changes.map((change) => change.levels[0]),
  );
  solveLu(lu, levels);
  responses.forEach((response, k) => {
    for (let state = 0; state < size; state++) shift[state] += levels.data[k] * response[state];
  });
  return shift;
}

/** For each loss in turn, how far the first operating point moves. Cost: a sparse solve for each lost link. */
export function* settledShifts(
  drift: SparseMatrix,
  links: readonly Link[],
  losses: readonly (readonly LinkChange[])[],
): Generator<Float64Array | undefined, void> {
  const workspace = new Workspace(1);
  try {
    const factors = new ShiftedFactors(workspace, { sparse: canonical(drift) }, 1);
    const isRegular = factors.add([{ real: 0, imaginary: 0 }]);
    for (const changes of losses) {
      yield isRegular ? workspace.scoped(() => shiftOf(factors, links, changes)) : undefined;
    }
  } finally {
    workspace.dispose();
  }
}
