import { terminalText } from "@bilin/graph";
import { InputError } from "@bilin/lyapunov";
import { randomBytes, randomInt } from "node:crypto";
import fs from "node:fs";
import { hostname } from "node:os";
import path from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { codeOf } from "../errors.js";
import { onDisk } from "./files.js";

/** A study renews its lock this often. One that has not been renewed for a minute has no owner. */
const RENEWAL_MS = 5000;
const EXPIRY_MS = 60_000;
const ATTEMPTS = 5;

/** A lock is an empty file, whose name gives its owner's process and machine. */
const lockName = /^\.study-(\d+)-[\da-f]+-(.*)\.lock$/;
const thisHost = encodeURIComponent(hostname());

function isRunning(pid: number): boolean {
  try {
    return process.kill(pid, 0);
  } catch (error) {
    return codeOf(error) !== "ESRCH";
  }
}

/** Describes the owner of a lock other than `own`. Removes the locks whose owners have gone. */
function findRival(folder: string, own: string): string | undefined {
  for (const name of fs.readdirSync(folder)) {
    const match = lockName.exec(name);
    if (!match || name === own) continue;
    const [, pid, host] = match;
    const file = path.join(folder, name);
    const renewed = fs.statSync(file, { throwIfNoEntry: false })?.mtimeMs ?? 0;
    const hasEnded = host === thisHost && !isRunning(Number(pid));
    if (!hasEnded && Date.now() - renewed < EXPIRY_MS) return `process ${pid} on ${host}`;
    fs.rmSync(file, { force: true });
  }
  return undefined;
}

function renewUntilReleased(file: string): () => void {
  const renew = (): void => fs.utimes(file, new Date(), new Date(), () => undefined);
  const timer = setInterval(renew, RENEWAL_MS).unref();
  return () => {
    clearInterval(timer);
    fs.rmSync(file, { force: true });
  };
}

/**
 * Keeps other studies out of `folder`, which it creates if need be, until the function that it
 * returns is called. Each study puts its own lock down before it looks for others, so of two that
 * start together at least one sees the other. If both do, they try again after a random pause.
 */
export async function lockFolder(folder: string): Promise<() => void> {
  const own = `.study-${process.pid}-${randomBytes(4).toString("hex")}-${thisHost}.lock`;
  const file = path.join(folder, own);
  for (let attempt = 1; ; attempt++) {
    const rival = onDisk(folder, () => {
      fs.mkdirSync(folder, { recursive: true });
      fs.writeFileSync(file, "");
      return findRival(folder, own);
    });
    if (!rival) return renewUntilReleased(file);
    fs.rmSync(file, { force: true });
    if (attempt === ATTEMPTS) {
      throw new InputError(
        "folder-in-use",
        `${terminalText(`${folder}: another study is using this folder (${rival}).`)} ` +
          "Wait until it has ended, or give `out` another folder.",
      );
    }
    await sleep(randomInt(50));
  }
}
