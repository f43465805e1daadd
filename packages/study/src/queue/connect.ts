import { InputError } from "@bilin/lyapunov";
import type * as BullMQ from "bullmq";
import type * as IORedis from "ioredis";
import { once } from "node:events";
import { codeOf } from "../errors.js";
import type { Job } from "../job.js";
import type { Address } from "./address.js";

const CONNECT_SECONDS = 5;
const RECONNECT_MS = 500;

export interface Connection {
  readonly bullmq: typeof BullMQ;
  /** It reconnects until `close`, and holds commands back in the meantime. */
  readonly redis: IORedis.Redis;
  /** One queue for each of the names that were asked for. */
  readonly queues: ReadonlyMap<string, BullMQ.Queue<Job>>;
  /** Ends this connection, and all that BullMQ has opened beside it. */
  readonly close: () => void;
}

export interface ConnectOptions {
  readonly signal?: AbortSignal;
  /** Takes a line for the user now and then, such as that the connection is lost. */
  readonly notice?: (text: string) => void;
}

async function importPeers(): Promise<[typeof BullMQ, typeof IORedis]> {
  try {
    return await Promise.all([import("bullmq"), import("ioredis")]);
  } catch (error) {
    if (codeOf(error) !== "ERR_MODULE_NOT_FOUND") throw error;
    throw new InputError(
      "no-queue-packages",
      "A queue needs the packages bullmq and ioredis, which are not installed with bilin. Run " +
        '"npm install bullmq@6 ioredis@6" where bilin is installed, with -g if bilin is global.',
    );
  }
}

/** Settles as `work` does, unless that takes more than `seconds` or the signal comes first. */
export function within<Result>(
  seconds: number,
  work: Promise<Result>,
  signal?: AbortSignal,
): Promise<Result> {
  return new Promise((resolve, reject) => {
    const abort = (): void => end(signal?.reason as Error);
    const timer = setTimeout(() => end(new Error(`no answer in ${seconds} s`)), 1000 * seconds);
    const release = (): void => {
      clearTimeout(timer);
      signal?.removeEventListener("abort", abort);
    };
    const end = (error: Error): void => {
      release();
      reject(error);
    };
    signal?.addEventListener("abort", abort);
    if (signal?.aborted) abort();
    work.then(resolve, reject).finally(release).catch(reject);
  });
}

function reportOutages(
  redis: IORedis.Redis,
  address: Address,
  notice: ConnectOptions["notice"],
): void {
  redis.once("reconnecting", () => {
    notice?.(`Lost the queue at ${address.shown}. Trying to reconnect.`);
    redis.once("ready", () => {
      notice?.("The queue is back.");
      reportOutages(redis, address, notice);
    });
  });
}

/** The first connection must work at once: otherwise this throws `InputError`. */
export async function connect(
  address: Address,
  names: Iterable<string>,
  { signal, notice }: ConnectOptions,
): Promise<Connection> {
  const [bullmq, { Redis }] = await importPeers();
  const clients: IORedis.Redis[] = [];
  let isClosed = false;
  const createClient = (overrides?: { readonly connectionName?: string }): IORedis.Redis => {
    const client = new Redis({
      ...address.options,
      // BullMQ's workers require this: a command waits for the connection, however long it takes.
      maxRetriesPerRequest: null,
      disconnectTimeout: 100,
      ...overrides,
      retryStrategy: () => (isClosed ? null : RECONNECT_MS),
    });
    // Each failure to reconnect is an error event. One notice for the whole outage is enough.
    client.on("error", () => undefined);
    clients.push(client);
    // BullMQ opens further connections with `duplicate`, and does not close them all in an outage.
    return Object.assign(client, { duplicate: createClient });
  };
  const redis = createClient();
  const close = (): void => {
    isClosed = true;
    for (const client of clients) client.disconnect();
  };
  const open = async (): Promise<Connection["queues"]> => {
    await once(redis, "ready");
    const queues = new Map<string, BullMQ.Queue<Job>>();
    for (const name of new Set(names)) {
      const queue = new bullmq.Queue<Job>(name, { connection: redis });
      // This also checks the server's version. Later errors reach the calls that they concern.
      await queue.on("error", () => undefined).waitUntilReady();
      queues.set(name, queue);
    }
    return queues;
  };
  try {
    const queues = await within(CONNECT_SECONDS, open(), signal);
    reportOutages(redis, address, notice);
    return { bullmq, redis, queues, close };
  } catch (error) {
    close();
    signal?.throwIfAborted();
    throw new InputError(
      "queue-unreachable",
      `Cannot use the queue at ${address.shown}: ${address.describe(error)}. ` +
        `Check that Redis is running there, and check the URL and its password.`,
    );
  }
}
