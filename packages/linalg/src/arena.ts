import { InputError } from "./errors.js";
import type { Kernels } from "./generated/signatures.js";
import { kernelModule } from "./kernels.js";
import { capRemedy, createMemory, hasAmpleAddressSpace, largestMemory, PAGE } from "./memory.js";
import { later } from "./threads/index.js";
import { Team } from "./threads/team.js";

/** How long an arena that was given back waits for another workspace, in milliseconds. */
const IDLE_TIME = 100;

const idle: Arena[] = [];
let cancelSweep: (() => void) | undefined;
let latest: WeakRef<Arena> | undefined;
/** Ends the threads of an arena whose workspace was dropped without `dispose`. */
const teams = new FinalizationRegistry<Team>((team) => team.stop());

/** A run of bytes that is in use, and the mark of the workspace that holds it. */
interface Extent {
  readonly start: number;
  readonly end: number;
  readonly owner: symbol;
}

/**
 * The costly parts of a workspace: a WebAssembly memory, its kernels and its threads.
 *
 * Only the garbage collector can free a memory, and only the event loop can finish ending a thread.
 * A loop of synchronous calls gives neither a chance, so each workspace takes over an idle arena.
 * Where the address space has no room for another memory, workspaces share one.
 */
export class Arena {
  readonly kernels: Kernels;
  private readonly mostPages = Math.floor(largestMemory() / PAGE) + 1;
  private readonly memory = createMemory({ initial: 4, maximum: this.mostPages, shared: true });
  buffer = this.memory.buffer;
  /** Memory from this byte on has never been used, and so is zero. */
  untouched = PAGE;
  team?: Team;
  private users = 1;
  /** In ascending order. */
  private extents: Extent[] = [];
  /** Each growth gives a new buffer. Arrays over the earlier ones still see this memory. */
  private readonly buffers = new Set<ArrayBufferLike>([this.buffer]);
  /** The collector does not count shared memory. These buffers, never touched, make it count about as much. */
  private readonly ballast: ArrayBuffer[] = [];
  private ballastPages = 0;

  private constructor(private readonly threads: number) {
    const instance = new WebAssembly.Instance(kernelModule(), { env: { memory: this.memory } });
    this.kernels = instance.exports as unknown as Kernels;
  }

  /** An idle arena for this many threads, or else a new one, or else the latest. */
  static take(threads: number): Arena {
    const known =
      idle.findLast((arena) => arena.threads === threads) ??
      (hasAmpleAddressSpace() ? undefined : latest?.deref());
    if (!known) {
      const arena = new Arena(threads);
      latest = new WeakRef(arena);
      return arena;
    }
    if (idle.includes(known)) idle.splice(idle.indexOf(known), 1);
    known.users++;
    return known;
  }

  /**
   * Frees what a workspace held. The last to leave offers the arena to the next workspace. If none comes
   * soon, its threads end and its memory is dropped.
   */
  giveBack(owner: symbol): void {
    this.extents = this.extents.filter((extent) => extent.owner !== owner);
    this.users--;
    if (this.users > 0) return;
    if (this.team && !this.team.isReady) {
      // Its threads may still be writing to the memory.
      if (latest?.deref() === this) latest = undefined;
      return this.stopTeam();
    }
    idle.push(this);
    cancelSweep?.();
    cancelSweep = later(IDLE_TIME, () => {
      for (const arena of idle.splice(0)) arena.stopTeam();
    });
  }

  holds({ buffer }: ArrayBufferView): boolean {
    return buffer === this.buffer || this.buffers.has(buffer);
  }

  /** Starts the threads, unless they run already. */
  startTeam(threads: number): void {
    if (this.team) return;
    this.team = new Team(kernelModule(), this.memory, threads);
    teams.register(this, this.team);
  }

  /** Whether this many more bytes would fit in one piece. */
  hasRoom(bytes: number): boolean {
    return this.findGap(bytes).start + bytes <= largestMemory();
  }

  /** The address of `bytes` that are now in use. They hold zeros from `untouched` on. */
  reserve(bytes: number, owner: symbol): number {
    // Whole cache lines, and one number to spare for kernels that read just past the end.
    const length = Math.ceil((bytes + 8) / 64) * 64;
    const { index, start } = this.findGap(length);
    const end = start + length;
    if (end > this.buffer.byteLength) this.grow(end);
    this.extents.splice(index, 0, { start, end, owner });
    this.untouched = Math.max(this.untouched, end);
    return start;
  }

  release(start: number): void {
    const index = this.extents.findLastIndex((extent) => extent.start === start);
    if (index >= 0) this.extents.splice(index, 1);
  }

  private stopTeam(): void {
    this.team?.stop();
    this.team = undefined;
  }

  private findGap(bytes: number): { index: number; start: number } {
    let start = PAGE;
    let index = 0;
    for (; index < this.extents.length && this.extents[index].start - start < bytes; index++) {
      start = this.extents[index].end;
    }
    return { index, start };
  }

  /** Grows the memory to `end` bytes or somewhat more. */
  private grow(end: number): void {
    const pages = this.buffer.byteLength / PAGE;
    const ample = Math.min(this.mostPages, pages + Math.min(pages, 256));
    const wanted = Math.max(Math.ceil(end / PAGE), ample);
    try {
      this.memory.grow(wanted - pages);
      this.addBallast(wanted);
    } catch (cause) {
      const [need, most] = [end, largestMemory()].map((bytes) => (bytes / 2 ** 30).toFixed(1));
      const limit = end > largestMemory() ? `the limit is ${most} GiB` : "the machine refused that";
      const remedy = capRemedy() ?? "Try a smaller problem.";
      const message = `This needs ${need} GiB of memory or more, and ${limit}. ${remedy}`;
      throw new InputError("too-large", message, { cause });
    }
    this.buffer = this.memory.buffer;
    this.buffers.add(this.buffer);
    this.team?.noteGrowth();
  }

  /**
   * Each new buffer may set off a collection, so one is added only when the memory has doubled. None is
   * added where it would use up a capped address space.
   */
  private addBallast(pages: number): void {
    if (pages < Math.max(64, 2 * this.ballastPages) || !hasAmpleAddressSpace()) return;
    this.ballast.push(new ArrayBuffer((pages - this.ballastPages) * PAGE));
    this.ballastPages = pages;
  }
}
