import type { Pivot } from "./pivots.js";

function dot(a: Float64Array, b: Float64Array): number {
  let sum = 0;
  for (let index = 0; index < a.length; index++) sum += a[index] * b[index];
  return sum;
}

/** For each pivot, −½ × the squared distances from it, centred over nodes and over pivots. */
function centredColumns(pivots: readonly Pivot[]): Float64Array[] {
  const order = pivots[0].hops.length;
  const rowMeans = new Float64Array(order);
  const columns = pivots.map(({ hops }) => {
    const column = new Float64Array(order);
    let mean = 0;
    for (let node = 0; node < order; node++) mean += hops[node] ** 2 / order;
    for (let node = 0; node < order; node++) {
      column[node] = (mean - hops[node] ** 2) / 2;
      rowMeans[node] += column[node] / pivots.length;
    }
    return column;
  });
  for (const column of columns) {
    for (let node = 0; node < order; node++) column[node] -= rowMeans[node];
  }
  return columns;
}

/** The leading eigenpair of a symmetric matrix, by power iteration from a start that `phase` picks. */
function leadingEigenpair(
  matrix: readonly Float64Array[],
  phase: number,
): { value: number; vector: Float64Array } {
  let vector = Float64Array.from(matrix, (_, index) => Math.sin(phase * (index + 1)));
  let value = 0;
  for (let step = 0; step < 100; step++) {
    const previous = vector;
    const product = previous.map((_, row) => dot(matrix[row], previous));
    const length = Math.sqrt(dot(product, product));
    if (length < 1e-9) return { value: 0, vector };
    value = length;
    vector = product.map((entry) => entry / length);
  }
  return { value, vector };
}

/**
 * Two coordinates for each node of a connected graph, whose distances roughly follow those in the
 * graph (Brandes and Pich, 2006). With C the centred columns, of n rows and k pivots, they are
 * C v (n / k λ)^¼ for the two leading eigenpairs (λ, v) of CᵀC.
 */
export function pivotMds(pivots: readonly Pivot[]): [x: Float64Array, y: Float64Array] {
  const C = centredColumns(pivots);
  const [n, k] = [C[0].length, C.length];
  const gram = C.map((a) => Float64Array.from(C, (b) => dot(a, b)));
  const nextAxis = (phase: number): Float64Array => {
    const { value: λ, vector: v } = leadingEigenpair(gram, phase);
    const axis = new Float64Array(n);
    if (λ === 0) return axis;
    const scale = (n / (k * λ)) ** 0.25;
    for (let i = 0; i < k; i++) {
      for (let node = 0; node < n; node++) axis[node] += scale * v[i] * C[i][node];
      // With this pair taken out, the second one leads.
      for (let j = 0; j < k; j++) gram[i][j] -= λ * v[i] * v[j];
    }
    return axis;
  };
  return [nextAxis(1), nextAxis(2.3)];
}
