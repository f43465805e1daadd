// A phase shift steers power only inside a loop. Elsewhere it turns all the angles behind it, as the
// 150° of a Dy5 transformer does, and counting them from a new zero takes it away.

/** A branch that carries (θ_from − θ_to − shift) / x. The shift is in degrees. */
export interface Shifted {
  readonly from: string;
  readonly to: string;
  readonly shift?: number;
}

/** Whether an angle may only tell how a transformer's windings are joined. */
export function isVectorGroup(degrees: number): boolean {
  return degrees % 30 === 0;
}

/** Sets of buses, in each of which the zero of every bus's angle is known against the others'. */
class AngleZeros {
  private readonly parents = new Map<string, { readonly bus: string; readonly lead: number }>();

  /** The bus that stands for the set of `bus`, and by how much the zero of `bus` leads its zero. */
  rootOf(bus: string): { bus: string; lead: number } {
    const path: [bus: string, lead: number][] = [];
    let root = bus;
    for (let parent = this.parents.get(root); parent; parent = this.parents.get(root)) {
      path.push([root, parent.lead]);
      root = parent.bus;
    }
    let lead = 0;
    for (const [member, step] of path.reverse()) {
      lead += step;
      this.parents.set(member, { bus: root, lead });
    }
    return { bus: root, lead };
  }

  /** Takes the branch's shift away if it closes no loop, and otherwise returns what is left of it. */
  absorb({ from, to, shift = 0 }: Shifted): number {
    const [start, end] = [this.rootOf(from), this.rootOf(to)];
    const left = shift - start.lead + end.lead;
    if (start.bus === end.bus) return left;
    this.parents.set(start.bus, { bus: end.bus, lead: left });
    return 0;
  }
}

/**
 * Shifts from −180° to 180° that give the same flows as the branches' own, and are 0 wherever they
 * can be. What a loop needs stays on its phase shifter, rather than on a line or a plain transformer.
 */
export function loopShifts(branches: readonly Shifted[]): number[] {
  const left = branches.map(() => 0);
  if (branches.every(({ shift }) => !shift)) return left;
  const rankOf = ({ shift = 0 }: Shifted): number =>
    Number(shift !== 0) + Number(!isVectorGroup(shift));
  const zeros = new AngleZeros();
  const order = [...branches.keys()].sort((a, b) => rankOf(branches[a]) - rankOf(branches[b]));
  for (const index of order) {
    const degrees = zeros.absorb(branches[index]);
    const wrapped = degrees - 360 * Math.round(degrees / 360);
    if (Math.abs(wrapped) > 1e-9) left[index] = wrapped;
  }
  return left;
}
