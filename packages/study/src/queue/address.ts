import { terminalText } from "@bilin/graph";
import { InputError } from "@bilin/lyapunov";
import type { RedisOptions } from "ioredis";
import { isIP } from "node:net";
import { messageOf } from "../errors.js";

/** Where a queue is. Only `options` holds the password. */
export interface Address {
  readonly options: Pick<RedisOptions, "host" | "port" | "db" | "username" | "password" | "tls">;
  /** The URL without its user and password. */
  readonly shown: string;
  /** An error's message, safe to print. The error itself may hold the command that logged in. */
  describe(error: unknown): string;
}

function parse(text: string): Address["options"] | undefined {
  try {
    const { protocol, hostname, port, pathname, username, password, search, hash } = new URL(text);
    // After an unescaped / ? or # in a password, its first part would pass for the host or port.
    const isPlain = /^\/?\d*$/.test(pathname) && search + hash === "";
    if (!/^rediss?:$/.test(protocol) || !hostname || !isPlain) return undefined;
    const host = hostname.replace(/^\[|\]$/g, "");
    // A hosted Redis routes by the server's name, which Node sends only if told to.
    const tls = isIP(host) ? {} : { servername: host };
    return {
      host,
      port: Number(port || 6379),
      db: Number(pathname.slice(1)),
      username: decodeURIComponent(username) || undefined,
      password: decodeURIComponent(password) || process.env.BILIN_QUEUE_PASSWORD || undefined,
      tls: protocol === "rediss:" ? tls : undefined,
    };
  } catch {
    return undefined;
  }
}

/** Throws `InputError`, without quoting `text`, unless it is a Redis URL. */
export function parseAddress(text: string): Address {
  const options = parse(text);
  if (!options) {
    throw new InputError(
      "bad-queue",
      "`queue` is not a Redis URL. Write redis://HOST:PORT/DB, or rediss:// for TLS. " +
        "USER:PASSWORD@ may stand before the host. In a password, write / ? # % as %2F %3F %23 %25.",
    );
  }
  const { protocol, host, pathname } = new URL(text);
  return {
    options,
    shown: terminalText(`${protocol}//${host}${pathname}`),
    describe(error) {
      // A host with several addresses fails with an error for each, and no message of its own.
      const message = messageOf(error instanceof AggregateError ? error.errors[0] : error);
      const hidden = options.password ? message.replaceAll(options.password, "***") : message;
      return terminalText(hidden.trim().replace(/\.$/, ""));
    },
  };
}
