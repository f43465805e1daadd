import { InputError } from "./errors.js";
import { kernelModule, type Kernels } from "./kernels.js";
import { later } from "./threads/index.js";
import { Team } from "./threads/team.js";

export const PAGE = 65_536;
/** The first page belongs to the module, and the last would overflow its 32-bit pointers. */
export const MOST_PAGES = 65_535;
/** How long an arena that was given back waits for another workspace, in milliseconds. */
const IDLE_TIME = 100;

const idle: Arena[] = [];
let cancelSweep: (() => void) | undefined;

/**
 * The costly parts of a workspace: a WebAssembly memory, its kernels and its threads.
 *
 * Only the garbage collector can free a memory, and only the event loop can finish ending a thread.
 * A loop of synchronous calls gives neither a chance, so each workspace takes over an idle arena.
 */
export class Arena {
  readonly kernels: Kernels;
  private readonly memory = new WebAssembly.Memory({
    initial: 4,
    maximum: MOST_PAGES,
    shared: true,
  });
  buffer = this.memory.buffer;
  /** Memory from this byte on has never been used, and so is zero. */
  untouched = PAGE;
  team?: Team;
  /** Each growth gives a new buffer. Arrays over the earlier ones still see this memory. */
  private readonly buffers = new Set<ArrayBufferLike>([this.buffer]);
  /** The collector does not count shared memory. These buffers, never touched, make it count about as much. */
  private readonly ballast: ArrayBuffer[] = [];
  private ballastPages = 0;

  private constructor(readonly threads: number) {
    const instance = new WebAssembly.Instance(kernelModule(), { env: { memory: this.memory } });
    this.kernels = instance.exports as Kernels;
  }

  /** An idle arena for this many threads, or else a new one. */
  static take(threads: number): Arena {
    const index = idle.findLastIndex((arena) => arena.threads === threads);
    return index < 0 ? new Arena(threads) : idle.splice(index, 1)[0];
  }

  /** Offers it to the next workspace. If none comes soon, its threads end and its memory is dropped. */
  giveBack(): void {
    if (this.team && !this.team.isReady) return this.team.stop();
    idle.push(this);
    cancelSweep?.();
    cancelSweep = later(IDLE_TIME, () => {
      for (const arena of idle.splice(0)) arena.team?.stop();
    });
  }

  holds({ buffer }: ArrayBufferView): boolean {
    return buffer === this.buffer || this.buffers.has(buffer);
  }

  startTeam(): Team {
    this.team ??= new Team(kernelModule(), this.memory, this.threads);
    return this.team;
  }

  /** Grows the memory to `end` bytes or somewhat more. */
  grow(end: number): void {
    const pages = this.buffer.byteLength / PAGE;
    const needed = Math.ceil(end / PAGE);
    const added = Math.max(needed, Math.min(MOST_PAGES, pages + Math.min(pages, 256))) - pages;
    try {
      this.memory.grow(added);
      this.addBallast(pages + added);
    } catch (cause) {
      const need = `This needs ${(end / 2 ** 30).toFixed(1)} GiB of memory or more`;
      const limit = needed > MOST_PAGES ? "the limit is 4 GiB" : "the machine refused that";
      throw new InputError("too-large", `${need}, and ${limit}. Try a smaller problem.`, { cause });
    }
    this.buffer = this.memory.buffer;
    this.buffers.add(this.buffer);
    this.team?.noteGrowth();
  }

  /** Each new buffer may set off a collection, so one is added only when the memory has doubled. */
  private addBallast(pages: number): void {
    if (pages < Math.max(64, 2 * this.ballastPages)) return;
    this.ballast.push(new ArrayBuffer((pages - this.ballastPages) * PAGE));
    this.ballastPages = pages;
  }
}
