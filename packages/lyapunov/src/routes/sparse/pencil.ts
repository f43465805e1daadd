// M(ω) for each kind of time. With A = −drift, the response of the drift alone is
//
//   R(X) = (1/2π) ∫ G X Gᴴ dω / |c(iω)|²,   G = (A + α(iω))⁻¹,   α(s) = s / c(s),
//
// where c = 1 in continuous time and c(s) = 1 − s/2 in discrete time. There α(iω) = e^(iφ) − 1 runs round
// the unit circle. The frequencies must suit the spectrum of Â, which is A, or else A (I − A/2)⁻¹.
import { scattered, type Shift } from "@bilin/linalg";
import {
  Resolvents,
  type Banks,
  type Frequency,
  type Storage,
  type Term,
} from "@bilin/linalg/internal";
import { addTo } from "../../support/vectors.js";
import type { Unknowns } from "./unknowns.js";

export function complex(real: number, imaginary = 0): Shift {
  return { real, imaginary };
}

function quotient(a: Shift, b: Shift): Shift {
  const size = b.real ** 2 + b.imaginary ** 2;
  const real = a.real * b.real + a.imaginary * b.imaginary;
  return complex(real / size, (a.imaginary * b.real - a.real * b.imaginary) / size);
}

/** The matrices Â + s for complex s. Vectors are by column of the factor, and zero beyond the states. */
export class Pencil {
  constructor(
    readonly banks: Banks,
    readonly unknowns: Unknowns,
    readonly isDiscrete: boolean,
  ) {}

  /** A vector with no pattern, whose entries have unit variance. */
  probe(): Float64Array {
    return this.onStates(scattered(this.unknowns.size));
  }

  /** Room for the factors at these frequencies. The matrix is held divided by `unit`, and so are the weights. */
  atFrequencies(rule: readonly Frequency[], storage: Storage): Resolvents {
    const shifts = rule.map(({ omega, weight }) => this.shiftAt(complex(0, omega), weight));
    return new Resolvents(this.banks, shifts, storage);
  }

  /** Room for the factors of Â + s, which only solve. */
  at(s: Shift): Resolvents {
    return new Resolvents(this.banks, [this.shiftAt(s, 0)], "factors");
  }

  /**
   * Σ Re (k (Â + s)⁻¹ v) over the points s at which `factors` were made, with a coefficient k for each.
   * In discrete time, (Â + s)⁻¹ = G / c² − I / 2c.
   */
  combine(
    factors: Resolvents,
    points: readonly Shift[],
    coefficients: readonly Shift[],
    v: Float64Array,
  ): Float64Array {
    const once = coefficients.map((k, i) => quotient(k, this.divisor(points[i])));
    const twice = once.map((k, i) =>
      quotient(quotient(k, this.divisor(points[i])), complex(this.unknowns.unit)),
    );
    const sum = this.onStates(factors.solve(v, twice));
    return this.isDiscrete ? addTo(sum, -once.reduce((total, k) => total + k.real / 2, 0), v) : sum;
  }

  private divisor({ real, imaginary }: Shift): Shift {
    return this.isDiscrete ? complex(1 - real / 2, -imaginary / 2) : complex(1);
  }

  private shiftAt(s: Shift, weight: number): Term {
    const { unit } = this.unknowns;
    const c = this.divisor(s);
    const alpha = quotient(quotient(s, c), complex(unit));
    return { ...alpha, weight: weight / (c.real ** 2 + c.imaginary ** 2) / unit };
  }

  private onStates(v: Float64Array): Float64Array {
    const { shifted } = this.banks.matrix;
    for (let column = 0; column < v.length; column++) v[column] *= shifted[column];
    return v;
  }
}
