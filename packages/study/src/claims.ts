/** Which runs of a job have been taken. It lies in shared memory, so threads can share the job. */
export class Claims {
  constructor(readonly flags: Int32Array) {}

  static forRuns(count: number): Claims {
    return new Claims(new Int32Array(new SharedArrayBuffer(count * Int32Array.BYTES_PER_ELEMENT)));
  }

  /** How many runs nobody has taken. */
  get left(): number {
    return this.flags.reduce((count, flag) => count + 1 - flag, 0);
  }

  /** False if the run was taken already. */
  take(run: number): boolean {
    return Atomics.exchange(this.flags, run, 1) === 0;
  }

  /** Takes the first run that is left, and gives its index. */
  takeNext(): number | undefined {
    for (const run of this.flags.keys()) if (this.take(run)) return run;
    return undefined;
  }
}
