import { afterEach, expect, test, vi } from "vitest";
import { parseAddress } from "./address.js";

afterEach(() => vi.unstubAllEnvs());

test("a URL gives the connection's options, and is shown without its credentials", () => {
  const address = parseAddress("rediss://ann:se%2Fcret@[::1]:7000/3");
  expect(address.options).toEqual({
    ...{ host: "::1", port: 7000, db: 3 },
    ...{ username: "ann", password: "se/cret", tls: {} },
  });
  expect(address.shown).toBe("rediss://[::1]:7000/3");
  expect(address.describe(new Error("unknown command AUTH se/cret"))).toBe(
    "unknown command AUTH ***",
  );
});

test("TLS names the server that it asks for", () => {
  expect(parseAddress("rediss://localhost").options.tls).toEqual({ servername: "localhost" });
});

test("the password may come from the environment", () => {
  vi.stubEnv("BILIN_QUEUE_PASSWORD", "secret");
  expect(parseAddress("redis://localhost").options).toMatchObject({
    password: "secret",
    port: 6379,
  });
});

test.each([
  "http://:secret@localhost",
  ":secret@localhost:6379",
  "redis://ann:12/secret@localhost",
  "redis://ann:12#secret@localhost",
  "redis://:secret%@localhost",
  "redis://localhost?password=secret",
])("%s is refused without being quoted", (text) => {
  expect(() => parseAddress(text)).toThrow(/^`queue` is not a Redis URL(?!.*secret)/);
});
