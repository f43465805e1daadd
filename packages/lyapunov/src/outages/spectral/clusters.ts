// Seen from far away, neighbouring panels act as one: the polynomial with the same integrals against every
// polynomial of its degree. So a point needs about as many panels as the logarithm of their number.
import { addProduct, Block, type Workspace } from "@bilin/linalg";
import { ellipseSize } from "./cauchy.js";
import { gaussRule, interpolationAt, ORDER, SPAN, widthOf, type Panel } from "./panel.js";

/** Beyond the ellipse of this size, a polynomial holds Cauchy's kernel to rounding. */
const FAR = 4.5;

/** A panel, or two clusters side by side. */
export interface Cluster extends Panel {
  /** Its place in `Clusters.all`. */
  readonly index: number;
  /** Each has the matrix that turns its values into its part of this cluster's. */
  readonly halves: readonly { readonly cluster: Cluster; readonly lift: Block }[];
}

function liftOf(workspace: Workspace, half: Panel, whole: Panel): Block {
  const { nodes, weights } = gaussRule();
  const share = widthOf(half) / widthOf(whole);
  const start = (2 * (half.low - whole.low)) / widthOf(whole) - 1;
  const lift = Block.zeros(workspace, ORDER, ORDER);
  nodes.forEach((x, i) => {
    interpolationAt(start + share * (1 + x)).forEach((value, j) => {
      lift.set(j, i, (value * share * weights[i]) / weights[j]);
    });
  });
  return lift;
}

/** A tree over the panels of the axis. It has the lifetime of `Workspace.allocate`. */
export class Clusters {
  /** The panels first, and each further cluster after its halves. */
  readonly all: Cluster[];
  private readonly roots: readonly Cluster[];

  constructor(workspace: Workspace, panels: readonly Panel[]) {
    const all = panels.map(({ low, high }, index): Cluster => ({ low, high, index, halves: [] }));
    function join(first: number, end: number): Cluster {
      if (end - first === 1) return all[first];
      const middle = (first + end) >> 1;
      const [left, right] = [join(first, middle), join(middle, end)];
      const whole = { low: left.low, high: right.high };
      const halves = [left, right].map((cluster) => ({
        cluster,
        lift: liftOf(workspace, cluster, whole),
      }));
      all.push({ ...whole, index: all.length, halves });
      return all.at(-1)!;
    }
    // The last panel reaches to infinity, and stays by itself.
    this.roots = [join(0, panels.length - 1), all[panels.length - 1]];
    this.all = all;
  }

  /** The fewest clusters that fill the axis and serve for the points `distance` + iω, with ω in `target`. */
  seenFrom(target: Panel, distance: number): Cluster[] {
    function open(cluster: Cluster): Cluster[] {
      const gap = Math.max(cluster.low - target.high, target.low - cluster.high);
      const half = widthOf(cluster) / 2;
      const nearest = { real: gap >= 0 ? 1 + gap / half : 0, imaginary: distance / half };
      if (cluster.halves.length === 0 || ellipseSize(nearest) >= FAR) return [cluster];
      return cluster.halves.flatMap((part) => open(part.cluster));
    }
    return this.roots.flatMap(open);
  }

  /** Each row has `SPAN` numbers for each cluster. Given those of the panels, this fills in the others. */
  fill(values: Block): void {
    const partOf = ({ index }: Cluster, offset: number): Block =>
      values.part(0, SPAN * index + offset, values.rows, ORDER);
    for (const whole of this.all) {
      for (const { cluster, lift } of whole.halves) {
        for (const offset of [0, ORDER]) {
          addProduct(partOf(whole, offset), partOf(cluster, offset), lift.transposed);
        }
      }
    }
  }

  /** The same for one number of each panel, whose mean over a cluster is taken. */
  fillMeans(numbers: Float64Array): void {
    for (const whole of this.all) {
      if (whole.halves.length === 0) continue;
      const [left, right] = whole.halves;
      const share = widthOf(left.cluster) / widthOf(whole);
      numbers[whole.index] =
        share * numbers[left.cluster.index] + (1 - share) * numbers[right.cluster.index];
    }
  }
}
