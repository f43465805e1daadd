import type { Workspace } from "../workspace.js";

/** Term t adds `values[t]`, times the weight of `channels[t]`, times the port `reads[t]` to the port `writes[t]`. */
export interface Terms {
  readonly writes: Int32Array;
  readonly reads: Int32Array;
  readonly channels: Int32Array;
  readonly values: Float64Array;
}

/** A copy of terms in a workspace, with room for their weights and for two vectors. */
interface Loaded extends Terms {
  readonly original: Terms;
  readonly memory: Float64Array;
  readonly weights: Float64Array;
  readonly input: Float64Array;
  readonly output: Float64Array;
}

const kernels = new WeakMap<Workspace, TermKernel>();

/** Applies terms by a workspace's kernel. It holds the latest, since an iteration asks for the same again and again. */
export class TermKernel {
  private loaded?: Loaded;
  private loadedWeights?: Float64Array;

  private constructor(private readonly workspace: Workspace) {}

  /** The one kernel of a workspace, so that it never holds more than one copy of terms. */
  static of(workspace: Workspace): TermKernel {
    const kernel = kernels.get(workspace) ?? new TermKernel(workspace);
    kernels.set(workspace, kernel);
    return kernel;
  }

  /**
   * Sets `result` to the sum of the terms at x. For the `adjoint`, reads and writes change places. An array
   * of `weights` is known by its identity, so it must not be changed between calls.
   */
  apply(
    terms: Terms,
    weights: Float64Array,
    x: Float64Array,
    adjoint: boolean,
    result: Float64Array,
  ): Float64Array {
    const loaded =
      this.loaded?.original === terms ? this.loaded : this.load(terms, weights.length, x.length);
    const { workspace } = this;
    const { writes, reads, values, channels } = loaded;
    if (weights !== this.loadedWeights) loaded.weights.set(weights);
    this.loadedWeights = weights;
    const isInPlace = x !== result && workspace.holds(x) && workspace.holds(result);
    const [input, output] = isInPlace ? [x, result] : [loaded.input, loaded.output];
    if (!isInPlace) input.set(x);
    workspace.clear(output);
    const [to, from] = adjoint ? [reads, writes] : [writes, reads];
    // prettier-ignore
    workspace.kernels.addTerms(
      output.byteOffset, input.byteOffset, to.byteOffset, from.byteOffset,
      values.byteOffset, channels.byteOffset, loaded.weights.byteOffset, values.length,
    );
    if (!isInPlace) result.set(output);
    return result;
  }

  private load(original: Terms, channelCount: number, ports: number): Loaded {
    const { workspace } = this;
    const count = original.values.length;
    if (this.loaded) workspace.free(this.loaded.memory);
    this.loaded = undefined;
    this.loadedWeights = undefined;
    const floatCount = count + channelCount + 2 * ports;
    const memory = workspace.keep(floatCount + Math.ceil(1.5 * count));
    const ints = new Int32Array(memory.buffer, memory.byteOffset + 8 * floatCount, 3 * count);
    const [writes, reads, channels] = [original.writes, original.reads, original.channels].map(
      (list, place) => {
        ints.set(list, place * count);
        return ints.subarray(place * count, (place + 1) * count);
      },
    );
    const values = memory.subarray(2 * ports + channelCount, floatCount);
    values.set(original.values);
    this.loaded = {
      ...{ original, memory, writes, reads, channels, values },
      input: memory.subarray(0, ports),
      output: memory.subarray(ports, 2 * ports),
      weights: memory.subarray(2 * ports, 2 * ports + channelCount),
    };
    return this.loaded;
  }
}
