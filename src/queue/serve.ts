// A worker: takes one part at a time from the queue, and has its pricing process answer it.

import { once } from "node:events";
import type { Job } from "bullmq";
import { parseOptions } from "../scheduler/options.js";
import type { NodeBackendChoice } from "../scheduler/routing.js";
import { StrikewaveError } from "../validation/errors.js";
import { faultOf } from "./address.js";
import { briefly, type Connection, type ConnectionSettings, connect } from "./connection.js";
import {
  BEAT_MILLISECONDS,
  LEASE_MILLISECONDS,
  MOST_TRIES,
  PREFIX,
  QUEUE_NAME,
  replyKey,
  requestKey,
  SILENCE_MILLISECONDS,
  WORKERS_KEY,
} from "./layout.js";
import { PricingProcess } from "./pricing-process.js";
import { readReply, resultsSchema } from "./reply.js";
import { requestFor } from "./request.js";
import { encode, FORMAT_VERSION } from "./wire.js";

interface WorkerSettings extends ConnectionSettings {
  /** For the parts whose client left it at `auto`. */
  backend: NodeBackendChoice;
  /** Ends the worker. */
  signal: AbortSignal;
}

/** In one step, so that a part that has just been withdrawn leaves no reply behind. */
const REPLY_IF_WANTED = `if redis.call("exists", KEYS[1]) == 1 then redis.call("set", KEYS[2], ARGV[1], "PX", ARGV[2]) end`;

function givenUp({ failedReason = "the worker fell silent" }: Job): string {
  const message = `This row's part was given up after ${MOST_TRIES} tries, in which ${failedReason}.`;
  return encode({ failure: { code: "device", message } });
}

class PartTaker {
  private current: { id: string; cancel: AbortController } | undefined;

  constructor(
    private readonly connection: Connection,
    private readonly pricing: PricingProcess,
    private readonly stopping: AbortSignal,
  ) {
    stopping.addEventListener("abort", () => this.current?.cancel.abort());
  }

  /** Throwing has BullMQ hand the part out again. */
  async take(job: Job): Promise<void> {
    const { redis, bullmq } = this.connection;
    const [id, cancel] = [job.id as string, new AbortController()];
    this.current = { id, cancel };
    try {
      this.stopping.throwIfAborted();
      const request = await redis.get(requestKey(id));
      if (request === null) return;
      const isSpent = job.attemptsMade + job.stalledCounter >= MOST_TRIES;
      const reply = isSpent ? givenUp(job) : await this.pricing.answer(request, cancel.signal);
      await redis.eval(REPLY_IF_WANTED, 2, requestKey(id), replyKey(id), reply, LEASE_MILLISECONDS);
    } catch (error) {
      if (this.stopping.aborted) {
        await job.moveToWait(job.token);
        throw new bullmq.WaitingError();
      }
      if (!cancel.signal.aborted) throw error;
    } finally {
      this.current = undefined;
    }
  }

  /** Shows clients that there is a worker, and drops a part that nobody wants any more. */
  async beat(): Promise<void> {
    const [{ redis }, current] = [this.connection, this.current];
    if (redis.status !== "ready") return;
    if (current && !(await redis.exists(requestKey(current.id)))) current.cancel.abort();
    await redis.set(WORKERS_KEY, FORMAT_VERSION, "PX", SILENCE_MILLISECONDS);
  }
}

/** Says when Redis goes and comes back. Returns what reports any other fault, but not the same one twice running. */
function watch({ redis, address }: Connection, { notify, signal }: WorkerSettings): (error: unknown) => void {
  let last: string | undefined;
  const say = (message: string): void => {
    if (message !== last && !signal.aborted) notify(message);
    last = message;
  };
  redis.on("close", () => say(`Redis at ${address.label} has stopped answering. Waiting for it to come back.`));
  redis.on("ready", () => say(`Redis at ${address.label} is back.`));
  return (error) => {
    const isReconnecting = redis.status !== "ready" || "syscall" in Object(error);
    if (!isReconnecting) say(`Going on after a fault: ${faultOf(error, address)}.`);
  };
}

async function takeParts(connection: Connection, pricing: PricingProcess, settings: WorkerSettings): Promise<void> {
  const { bullmq, redis, address } = connection;
  const { notify, signal, backend } = settings;
  const taker = new PartTaker(connection, pricing, signal);
  await taker.beat().catch((error) => {
    throw new StrikewaveError("invalid", `Redis at ${address.label} refused a command: ${faultOf(error, address)}.`);
  });
  const report = watch(connection, settings);
  const worker = new bullmq.Worker(QUEUE_NAME, (job: Job) => taker.take(job), {
    connection: redis,
    prefix: PREFIX,
    lockDuration: SILENCE_MILLISECONDS,
    lockRenewTime: 2 * BEAT_MILLISECONDS,
    stalledInterval: BEAT_MILLISECONDS,
    maxStalledCount: MOST_TRIES,
    runRetryDelay: BEAT_MILLISECONDS,
    removeOnComplete: { count: 0 },
    removeOnFail: { count: 0 },
  });
  worker.on("error", report).on("failed", (_job, error) => report(error));
  const beats = setInterval(() => taker.beat().catch(report), BEAT_MILLISECONDS);
  notify(`Waiting for parts from ${address.label}, with the back end ${backend}.`);
  if (!signal.aborted) await once(signal, "abort");
  clearInterval(beats);
  await briefly(worker.close(redis.status !== "ready"));
}

/** Runs until `signal` aborts, and then gives its part back. */
export async function serve(url: string, settings: WorkerSettings): Promise<void> {
  const { backend, signal } = settings;
  const pricing = new PricingProcess(backend);
  let connection: Connection | undefined;
  try {
    connection = await connect(url, settings);
    // An empty part shows, before any real one is taken, that the back end starts.
    readReply(await pricing.answer(encode(requestFor(backend, parseOptions(), [])), signal), resultsSchema(0, []));
    await takeParts(connection, pricing, settings);
  } catch (error) {
    if (!signal.aborted) throw error;
  } finally {
    pricing.stop();
    connection?.redis.disconnect();
  }
}
