import { setTimeout as sleep } from "node:timers/promises";
import type { Redis } from "ioredis";
import { StrikewaveError } from "../validation/errors.js";
import { type Address, faultOf, parseAddress } from "./address.js";

export const DEFAULT_WAIT = 30;
const RETRY_MILLISECONDS = 250;
/** A server that has said nothing for this long is worth a message. */
const QUIET_MILLISECONDS = 2000;

export interface ConnectionSettings {
  /** Takes each message for the user. */
  notify: (message: string) => void;
  /** The seconds to wait for Redis, or for a worker, before giving up. */
  wait?: number;
  /** For a URL that has none. */
  password?: string;
  /** Stops the wait for the first connection. */
  signal?: AbortSignal;
}

export interface Connection {
  bullmq: typeof import("bullmq");
  /** It reconnects for ever, and its commands wait meanwhile. */
  redis: Redis;
  address: Address;
}

async function loadLibraries(): Promise<[typeof import("bullmq"), { Redis: typeof Redis }]> {
  try {
    return await Promise.all([import("bullmq"), import("ioredis")]);
  } catch (cause) {
    if (!(cause as NodeJS.ErrnoException).code?.endsWith("MODULE_NOT_FOUND")) throw cause;
    const message =
      "A queue needs two optional packages. Install them beside strikewave: npm install bullmq@6 ioredis@6";
    throw new StrikewaveError("unsupported", message, { cause });
  }
}

async function untilReady(
  redis: Redis,
  address: Address,
  { notify, wait = DEFAULT_WAIT, signal }: ConnectionSettings,
): Promise<void> {
  const unreachable = `Redis at ${address.label} cannot be reached`;
  const timers = new AbortController();
  let fault: string | undefined;
  const note = (cause: string): void => {
    if (fault === undefined) notify(`${unreachable}: ${cause}. Waiting up to ${wait} s.`);
    fault = cause;
  };
  try {
    await new Promise<void>((resolve, reject) => {
      const after = (milliseconds: number, act: () => void): Promise<void> =>
        sleep(milliseconds, undefined, { signal: timers.signal }).then(act, () => {});
      after(QUIET_MILLISECONDS, () => note(fault ?? "it does not answer"));
      after(1000 * wait, () =>
        reject(
          new StrikewaveError("device", `${unreachable}: ${fault ?? "it does not answer"}. Gave up after ${wait} s.`),
        ),
      );
      signal?.throwIfAborted();
      signal?.addEventListener("abort", () => reject(signal.reason), { signal: timers.signal });
      redis.once("ready", resolve).on("error", (error: Error) => {
        if (timers.signal.aborted) return;
        // Waiting cures no password, and after a bad database's number ioredis would go on in database 0.
        if (error.name !== "ReplyError") return note(faultOf(error, address));
        reject(new StrikewaveError("invalid", `Redis at ${address.label} refused us: ${faultOf(error, address)}.`));
      });
    });
  } finally {
    timers.abort();
  }
}

export async function connect(url: string, settings: ConnectionSettings): Promise<Connection> {
  const address = parseAddress(url, settings.password);
  const [bullmq, ioredis] = await loadLibraries();
  const redis = new ioredis.Redis({
    ...address.options,
    maxRetriesPerRequest: null,
    retryStrategy: () => RETRY_MILLISECONDS,
    disconnectTimeout: RETRY_MILLISECONDS,
  });
  try {
    await untilReady(redis, address, settings);
  } catch (error) {
    redis.disconnect();
    throw error;
  }
  return { bullmq, redis, address };
}

/** For tidying up, which must not wait long for a server that may be gone. */
export async function briefly(work: Promise<unknown>): Promise<void> {
  let timer: NodeJS.Timeout | undefined;
  const late = new Promise((resolve) => {
    timer = setTimeout(resolve, QUIET_MILLISECONDS);
  });
  await Promise.race([work.catch(() => {}), late]);
  clearTimeout(timer);
}
