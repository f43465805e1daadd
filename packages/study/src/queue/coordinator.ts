import { InputError } from "@bilin/lyapunov";
import { quote } from "@bilin/model/text";
import type { Queue } from "bullmq";
import { setTimeout as sleep } from "node:timers/promises";
import { runWeight } from "../batches.js";
import { groupBy } from "../group.js";
import type { Job } from "../job.js";
import type { Ledger } from "../ledger.js";
import { RELEASE } from "../release.js";
import type { Address } from "./address.js";
import { connect, within, type ConnectOptions } from "./connect.js";
import { Follower } from "./follower.js";
import { queueName } from "./names.js";

const POLL_MS = 100;
const IDLE_MS = 3000;
/** Each job carries its input, so only this many for each thread are in Redis at a time. */
const JOBS_PER_THREAD = 8;
/** A job with fewer runs left is not shared out, since its worker would end before another began. */
const FEWEST_TO_SHARE = 4;

interface QueueOptions extends ConnectOptions {
  readonly threads: number;
  /** Seconds that the queue may stay silent. */
  readonly patience: number;
}

/** The jobs of one study on one queue. */
class Lane {
  private followers: Follower[];
  private lastBusy = Date.now();

  constructor(
    private readonly jobs: readonly Job[],
    private readonly queue: Queue<Job>,
    ledger: Ledger,
  ) {
    const adopt = (part: Follower): void => void this.followers.unshift(part);
    this.followers = jobs
      .map((job) => new Follower(job, queue, ledger, adopt))
      .filter(({ pending }) => pending.length > 0);
  }

  get isOpen(): boolean {
    return this.followers.length > 0;
  }

  /** Polls the first `most` jobs, but for those that are known to be waiting. */
  async poll(most: number): Promise<void> {
    const waiting = new Set(await this.queue.getRanges(["waiting"], 0, -1));
    const due = this.followers
      .slice(0, most)
      .filter(({ id, state }) => state !== "queued" || !waiting.has(id));
    const before = this.pendingOf(due);
    await Promise.all(due.map((follower) => follower.poll()));
    this.followers = this.followers.filter(({ state }) => state !== "closed");
    const isBusy = this.pendingOf(due) < before || (await this.queue.getActiveCount()) > 0;
    if (isBusy) this.lastBusy = Date.now();
    if (this.followers.every(({ state }) => state === "active")) await this.shareOut();
  }

  /** What to tell the user once, if no worker has taken a job for a while. */
  takeIdleNotice(address: Address): string | undefined {
    if (!this.isOpen || Date.now() - this.lastBusy < IDLE_MS) return undefined;
    this.lastBusy = Infinity;
    const [{ method, plugin }] = this.jobs[0].runs;
    const needs = plugin ? ` that has the study's own plugin for the method ${quote(method)}` : "";
    const command = `bilin worker --queue ${address.shown}${plugin ? " --plugin MODULE" : ""}`;
    return `Waiting for a worker of bilin ${RELEASE}${needs}. Start one with: ${command}`;
  }

  private pendingOf(followers: readonly Follower[]): number {
    return followers.reduce((count, { pending }) => count + pending.length, 0);
  }

  /**
   * No job is waiting, so a worker may be idle: queues half of the longest job. If none is idle,
   * the job's own worker is likely to take that half next, and still has its set-up.
   */
  private async shareOut(): Promise<void> {
    const backlogOf = ({ job, pending }: Follower): number => pending.length * runWeight(job);
    const long = this.followers.filter(({ pending }) => pending.length >= FEWEST_TO_SHARE);
    const longest = long.sort((a, b) => backlogOf(b) - backlogOf(a)).at(0);
    await longest?.handOnHalf();
  }
}

/** The jobs by the name of their queue. One that needs several plugins is parted among theirs. */
function byQueue(jobs: readonly Job[]): Map<string, Job[]> {
  const parts = jobs.flatMap((job) =>
    Array.from(groupBy(job.runs, ({ plugin }) => plugin).values(), (runs) => ({ ...job, runs })),
  );
  return groupBy(parts, ({ runs }) => queueName(runs[0].plugin));
}

/** Puts the runs that the ledger lacks on the queue, and returns when it has them all. */
export async function runOnQueue(
  jobs: readonly Job[],
  ledger: Ledger,
  address: Address,
  options: QueueOptions,
): Promise<void> {
  const { threads, patience, signal, notice } = options;
  const sorted = byQueue(jobs);
  const { queues, close } = await connect(address, sorted.keys(), options);
  let lanes = Array.from(
    queues,
    ([name, queue]) => new Lane(sorted.get(name) ?? [], queue, ledger),
  );
  try {
    while (lanes.length > 0) {
      const polls = lanes.map((lane) => lane.poll(JOBS_PER_THREAD * threads));
      await within(patience, Promise.all(polls), signal);
      lanes = lanes.filter(({ isOpen }) => isOpen);
      for (const text of lanes.flatMap((lane) => lane.takeIdleNotice(address) ?? []))
        notice?.(text);
      if (lanes.length > 0) await sleep(POLL_MS);
    }
  } catch (error) {
    signal?.throwIfAborted();
    if (error instanceof InputError) throw error;
    throw new InputError(
      "queue-failed",
      `The queue at ${address.shown} failed: ${address.describe(error)}. Finished runs are stored: ` +
        `when Redis is well again, run the study again to resume it.`,
    );
  } finally {
    close();
  }
}
