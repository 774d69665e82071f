// A client's commands to Redis.

import type { Queue } from "bullmq";
import type { ChainableCommander } from "ioredis";
import { briefly, type Connection } from "./connection.js";
import { LEASE_MILLISECONDS, MOST_TRIES, PREFIX, QUEUE_NAME, replyKey, requestKey, WORKERS_KEY } from "./layout.js";
import { FORMAT_VERSION } from "./wire.js";

async function valuesOf(commands: ChainableCommander): Promise<unknown[]> {
  return ((await commands.exec()) ?? []).map(([error, value]) => {
    if (error) throw error;
    return value;
  });
}

export class PartStore {
  private readonly queue: Queue;

  constructor(private readonly connection: Connection) {
    const { bullmq, redis } = connection;
    this.queue = new bullmq.Queue(QUEUE_NAME, {
      connection: redis,
      prefix: PREFIX,
      streams: { events: { maxLen: 0 } },
      // One more than the tries, for a worker to report that they are spent.
      defaultJobOptions: { attempts: MOST_TRIES + 1, removeOnComplete: true, removeOnFail: true },
    });
    // A fault that matters also fails a command.
    this.queue.on("error", () => {});
  }

  async add(id: string, request: string): Promise<void> {
    await this.connection.redis.set(requestKey(id), request, "PX", LEASE_MILLISECONDS);
    await this.queue.add("part", { version: FORMAT_VERSION }, { jobId: id });
  }

  /** Each part's reply, or null. */
  async poll(ids: readonly string[]): Promise<{ hasWorker: boolean; replies: (string | null)[] }> {
    const [workers, ...replies] = await this.connection.redis.mget(WORKERS_KEY, ...ids.map(replyKey));
    return { hasWorker: workers !== null, replies };
  }

  /** Returns the parts that no reply will come for, as after a restart of Redis. */
  async renew(ids: readonly string[]): Promise<string[]> {
    const commands = this.connection.redis.pipeline();
    // A worker writes the reply before it ends the job, so in this order a finished part always shows one of them.
    for (const id of ids) {
      commands.pexpire(requestKey(id), LEASE_MILLISECONDS).exists(this.queue.toKey(id)).exists(replyKey(id));
    }
    const found = await valuesOf(commands);
    return ids.filter((_, index) => !(found[3 * index] && found[3 * index + 1]) && !found[3 * index + 2]);
  }

  /** Returns those whose jobs a worker still holds. It lets go when it sees that the request is gone. */
  async remove(ids: readonly string[]): Promise<string[]> {
    await this.connection.redis.unlink(...ids.map(requestKey), ...ids.map(replyKey));
    const removed = await Promise.all(ids.map((id) => this.queue.remove(id)));
    return ids.filter((_, index) => !removed[index]);
  }

  async close(): Promise<void> {
    const { redis } = this.connection;
    // Nobody reads the events.
    if (redis.status === "ready") await briefly(redis.unlink(this.queue.keys.events));
    redis.disconnect();
    await briefly(this.queue.close());
  }
}
