// The definition, solved in fixed point with 1,000 binary places. It shares no code with the library.
const PLACES = 1000n;
const ONE = 1n << PLACES;
const times = (a, b) => (a * b) >> PLACES;
const over = (a, b) => (a << PLACES) / b;
const abs = (a) => (a < 0n ? -a : a);

function fixed(value) {
  if (value === 0) return 0n;
  const shift = 60 - Math.floor(Math.log2(Math.abs(value)));
  return BigInt(value * 2 ** shift) << (PLACES - BigInt(shift));
}

function rounded(value) {
  if (abs(value) < 1n << 200n) return 0;
  const shift = 4 * abs(value).toString(16).length - 100;
  return Number(value >> BigInt(shift)) * 2 ** (shift - Number(PLACES));
}

const grid = (rows, columns, entry) =>
  Array.from({ length: rows }, (_, i) => Array.from({ length: columns }, (_, j) => entry(i, j)));
const inner = (x, y) => x.reduce((sum, value, k) => sum + times(value, y[k]), 0n);
const transpose = (M) => grid(M[0].length, M.length, (i, j) => M[j][i]);
const square = (M) => grid(M.length, M.length, (i, j) => inner(M[i], M[j]));

function matrix({ rows, columns, entries }, rankOne) {
  const M = grid(rows, columns, (i, j) =>
    rankOne ? times(fixed(rankOne.left[i]), fixed(rankOne.right[j])) : 0n,
  );
  for (const [i, j, value] of entries) M[i][j] += fixed(value);
  return M;
}

/** Solves A x = b for each b, by elimination with partial pivoting. */
function solve(A, sides) {
  const size = A.length;
  const rows = A.map((row, i) => [...row, ...sides.map((b) => b[i])]);
  for (let k = 0; k < size; k++) {
    let best = k;
    for (let i = k; i < size; i++) if (abs(rows[i][k]) > abs(rows[best][k])) best = i;
    [rows[k], rows[best]] = [rows[best], rows[k]];
    const pivot = rows[k][k];
    rows[k] = rows[k].map((value) => over(value, pivot));
    rows.forEach((row, i) => {
      const factor = row[k];
      if (i === k || factor === 0n) return;
      for (let j = k; j < row.length; j++) row[j] -= times(factor, rows[k][j]);
    });
  }
  return sides.map((_, s) => rows.map((row) => row[size + s]));
}

function isPositiveDefinite(M) {
  for (let k = 0; k < M.length; k++) {
    if (M[k][k] <= 0n) return false;
    for (let i = k + 1; i < M.length; i++) {
      const factor = over(M[i][k], M[k][k]);
      M[i] = M[i].map((value, j) => value - times(factor, M[k][j]));
    }
  }
  return true;
}

/** The true values of a system of up to about eight states. `exposures[k]` multiplies a variance. */
export function exactly(system) {
  const n = system.size;
  const pairs = grid(n, n, (i, j) => [i, j]).flatMap((row, i) => row.slice(i));
  const pack = (M) => pairs.map(([i, j]) => M[i][j]);
  const place = (i, j) => pairs.findIndex(([a, b]) => a === Math.min(i, j) && b === Math.max(i, j));
  const unpack = (x) => grid(n, n, (i, j) => x[place(i, j)]);
  /** X ↦ F X Gᵀ, on the upper triangle. */
  const map = (F, G) =>
    pairs.map(([i, j]) =>
      pairs.map(([a, b]) => times(F[i][a], G[j][b]) + (a === b ? 0n : times(F[i][b], G[j][a]))),
    );
  const combine = (terms) =>
    grid(pairs.length, pairs.length, (p, q) =>
      terms.reduce((sum, [factor, M]) => sum + times(factor, M[p][q]), 0n),
    );

  const A = matrix(system.drift.sparse, system.drift.rankOne);
  system.drift.diagonalRemainder?.forEach((value, i) => (A[i][i] += fixed(value)));
  const I = grid(n, n, (i, j) => (i === j ? ONE : 0n));
  const parts = [map(A, I), map(I, A), ...(system.time ? [map(A, A)] : [])];
  const lyapunov = combine(parts.map((M) => [-ONE, M]));
  const channels = system.channels.map((N) => matrix(N)).map((N) => map(N, N));
  const source = pack(square(matrix(system.input)));
  const weight = square(transpose(matrix(system.output, system.outputRankOne)));
  const readout = pairs.map(([i, j]) => (i === j ? 1n : 2n) * weight[i][j]);
  const points = (system.operatingPoints ?? []).map((point) => point.map(fixed));
  const mean = pairs.map(([i, j]) =>
    points.reduce((sum, x) => sum + times(x[i], x[j]) / BigInt(points.length), 0n),
  );

  /** ρ in fixed point, or undefined where the system is unstable. */
  function value(exposures) {
    const noise = combine(channels.map((M, k) => [fixed(exposures[k]), M]));
    const side = source.map((entry, p) => entry + inner(noise[p], mean));
    const operator = combine([[ONE, lyapunov], [-ONE, noise]]); // prettier-ignore
    const [P, probe] = solve(operator, [side, pack(I)]);
    return isPositiveDefinite(unpack(probe)) ? inner(readout, P) : undefined;
  }

  const all = channels.map(() => 1);
  const floor = value(channels.map(() => 0));
  return {
    floor: floor === undefined ? Infinity : rounded(floor),
    at(exposures = all) {
      const total = floor === undefined ? undefined : value(exposures);
      if (total === undefined) return { stable: false, value: Infinity, excess: Infinity };
      return { stable: true, value: rounded(total), excess: rounded(total - floor) };
    },
    /** How far ρ falls when each channel alone is protected. */
    gains(exposures = all) {
      const total = value(exposures);
      return exposures.map((_, k) => rounded(total - value(exposures.with(k, 0))));
    },
  };
}
