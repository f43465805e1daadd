// A function f on the imaginary axis is a sum of two parts, with their poles to the left and to the right.
// The first is its causal part, and for Re s > 0 it is Cauchy's integral (1/2π) ∫ f(iω) dω / (s − iω).
// Here f(−iω) = conj f(iω), and f is a polynomial on each panel, so the integral is exact however near
// the axis s lies (Helsing and Ojala, 2008).
import type { Shift } from "@bilin/linalg";
import { gaussRule, ORDER, weightsOfMoments, type Panel } from "./panel.js";

/** Beyond the ellipse of this size, the Gauss rule itself integrates the kernel to rounding. */
const FAR = 2.2;

/** The size of the ellipse through z with the foci ±1: the sum of its half axes. */
export function ellipseSize({ real, imaginary }: Shift): number {
  const major = (Math.hypot(real - 1, imaginary) + Math.hypot(real + 1, imaginary)) / 2;
  return major + Math.sqrt(Math.max(0, major ** 2 - 1));
}

/** The weights of ∫ p(x) dx / (x − z), real parts first, from the moments I_k = ∫ P_k(x) dx / (x − z). */
function nearWeights({ real: x, imaginary: y }: Shift): [Float64Array, Float64Array] {
  const [real, imaginary] = [new Float64Array(ORDER), new Float64Array(ORDER)];
  real[0] = Math.log(Math.hypot(x - 1, y) / Math.hypot(x + 1, y));
  imaginary[0] = Math.atan2(y, x - 1) - Math.atan2(y, x + 1);
  real[1] = 2 + x * real[0] - y * imaginary[0];
  imaginary[1] = x * imaginary[0] + y * real[0];
  for (let k = 1; k < ORDER - 1; k++) {
    const [own, earlier] = [(2 * k + 1) / (k + 1), k / (k + 1)];
    real[k + 1] = own * (x * real[k] - y * imaginary[k]) - earlier * real[k - 1];
    imaginary[k + 1] = own * (x * imaginary[k] + y * real[k]) - earlier * imaginary[k - 1];
  }
  return [weightsOfMoments(real), weightsOfMoments(imaginary)];
}

/** The x at which the panel's iω equals s. */
function poleOf({ low, high }: Panel, { real, imaginary }: Shift): Shift {
  if (high < Infinity) {
    const half = (high - low) / 2;
    return { real: (imaginary - low) / half - 1, imaginary: -real / half };
  }
  const scale = (2 * low) / (real ** 2 + imaginary ** 2);
  return { real: 1 - scale * imaginary, imaginary: -scale * real };
}

/**
 * Adds the weights of one panel to the two rows by which its values give the real and the imaginary part
 * of the integral. A row has the weights of the real parts, and then those of the imaginary parts.
 * Returns the size of the ellipse through the kernel's nearest pole.
 */
export function addCauchyWeights(
  panel: Panel,
  s: Shift,
  toReal: Float64Array,
  toImaginary: Float64Array,
): number {
  const { nodes, weights } = gaussRule();
  let nearest = Infinity;
  // The negative frequencies give the conjugate of what the positive ones give at conj s.
  for (const side of [1, -1]) {
    const point = { real: s.real, imaginary: side * s.imaginary };
    const z = poleOf(panel, point);
    const size = ellipseSize(z);
    const near = size < FAR ? nearWeights(z) : undefined;
    nearest = Math.min(nearest, size);
    // dω / (s − iω) = factor · dx / (x − z), where the factor is i, or −2 low / (s (1 − x)) on the last panel.
    const isLast = panel.high === Infinity;
    const scale = (-2 * panel.low) / (point.real ** 2 + point.imaginary ** 2);
    const factorReal = isLast ? scale * point.real : 0;
    const factorImaginary = isLast ? -scale * point.imaginary : 1;
    for (let j = 0; j < ORDER; j++) {
      const apart = nodes[j] - z.real;
      const plain = weights[j] / (apart * apart + z.imaginary * z.imaginary);
      const kernelReal = near ? near[0][j] : plain * apart;
      const kernelImaginary = near ? near[1][j] : plain * z.imaginary;
      const divisor = 2 * Math.PI * (isLast ? 1 - nodes[j] : 1);
      const real = (factorReal * kernelReal - factorImaginary * kernelImaginary) / divisor;
      const imaginary = (factorReal * kernelImaginary + factorImaginary * kernelReal) / divisor;
      toReal[j] += real;
      toReal[ORDER + j] -= imaginary;
      toImaginary[j] += side * imaginary;
      toImaginary[ORDER + j] += side * real;
    }
  }
  return nearest;
}
