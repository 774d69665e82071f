// Hands out the parts of every call in flight. It polls for replies, so there is no event to miss.

import { randomUUID } from "node:crypto";
import { setTimeout as sleep } from "node:timers/promises";
import type { Progress, Settings } from "../scheduler/options.js";
import { faultOf } from "./address.js";
import { briefly, type Connection, type ConnectionSettings } from "./connection.js";
import { BEAT_MILLISECONDS, MOST_TRIES } from "./layout.js";
import { PartStore } from "./part-store.js";
import type { PartRequest } from "./request.js";
import { Watchdog } from "./watchdog.js";
import { encode } from "./wire.js";

export interface Task {
  cells: number;
  /** Made when it is to be sent, so that a call's requests are never all in memory. */
  request(): PartRequest;
  /** Called once, with a reply that is yet to be checked. */
  take(reply: string): void;
}

interface Call extends Pick<Settings, "onProgress"> {
  progress: Progress;
  resolve(): void;
  reject(reason: unknown): void;
}

interface Ticket {
  task: Task;
  call: Call;
  losses: number;
}

/** Bounds what a client keeps in Redis, and so the workers that it can keep busy. */
const MOST_SENT = 256;
/** Between polls, so that the leases of the first are renewed while the rest are sent. */
const MOST_SENT_AT_ONCE = 8;
const POLL_MILLISECONDS = 20;
const LOST = { code: "device", message: `This row's part vanished from Redis unanswered, ${MOST_TRIES} times.` };

export class Dispatcher {
  private readonly store: PartStore;
  private readonly calls = new Set<Call>();
  private unsent: Ticket[] = [];
  /** By id. Each sending has a new one, and only the first reply to it is taken. */
  private readonly sent = new Map<string, Ticket>();
  /** Ids whose keys are to be removed. */
  private readonly spent = new Set<string>();
  private pumping: Promise<void> | undefined;
  private renewed = 0;
  private isClosed = false;

  constructor(
    private readonly connection: Connection,
    private readonly settings: ConnectionSettings,
  ) {
    this.store = new PartStore(connection);
  }

  async run(tasks: readonly Task[], { signal, onProgress }: Settings): Promise<void> {
    signal?.throwIfAborted();
    if (tasks.length === 0) return;
    const progress = { done: 0, total: tasks.reduce((sum, { cells }) => sum + cells, 0) };
    let call!: Call;
    const finished = new Promise<void>((resolve, reject) => {
      call = { progress, onProgress, resolve, reject };
    });
    const abort = (): void => this.fail(call, signal?.reason);
    signal?.addEventListener("abort", abort);
    this.calls.add(call);
    for (const task of tasks) this.unsent.push({ task, call, losses: 0 });
    this.pumping ??= this.pump();
    await finished.finally(() => signal?.removeEventListener("abort", abort));
  }

  /** For when no call is in flight. What cannot be removed in a moment is left to expire. */
  async close(): Promise<void> {
    if (this.pumping && this.connection.redis.status === "ready") await briefly(this.pumping);
    this.isClosed = true;
    await this.store.close();
  }

  private fail(call: Call, reason: unknown): void {
    this.calls.delete(call);
    this.unsent = this.unsent.filter((ticket) => ticket.call !== call);
    for (const [id, ticket] of this.sent) if (ticket.call === call) this.retire(id);
    call.reject(reason);
  }

  private retire(id: string): Ticket | undefined {
    const ticket = this.sent.get(id);
    this.sent.delete(id);
    this.spent.add(id);
    return ticket;
  }

  private settle({ task, call }: Ticket, reply: string): void {
    const { progress } = call;
    try {
      task.take(reply);
      progress.done += task.cells;
      call.onProgress?.({ ...progress });
    } catch (error) {
      this.fail(call, error);
    }
    if (progress.done === progress.total && this.calls.delete(call)) call.resolve();
  }

  private async pump(): Promise<void> {
    const { redis, address } = this.connection;
    const settings = { ...this.settings, notify: (text: string) => this.calls.size > 0 && this.settings.notify(text) };
    const giveUp = (error: Error): void => {
      for (const call of this.calls) this.fail(call, error);
    };
    const watchdog = new Watchdog(address.label, settings, () => redis.status === "ready", giveUp);
    const noWorker = `No worker is serving the queue at ${address.label}; "strikewave worker" starts one.`;
    do {
      try {
        await this.send();
        const hasWorker = await this.collect();
        await this.renew();
        await this.tidy();
        watchdog.heard(hasWorker ? undefined : noWorker);
      } catch (error) {
        watchdog.heard(`Redis at ${address.label} refused a command: ${faultOf(error, address)}.`);
      }
      if (this.unsent.length === 0 || this.sent.size >= MOST_SENT) await sleep(POLL_MILLISECONDS);
    } while (!this.isClosed && this.calls.size + this.spent.size > 0);
    watchdog.stop();
    this.pumping = undefined;
  }

  private async send(): Promise<void> {
    for (let count = 0; count < MOST_SENT_AT_ONCE && this.sent.size < MOST_SENT; count++) {
      const ticket = this.unsent.shift();
      if (!ticket) return;
      const id = randomUUID();
      this.sent.set(id, ticket);
      try {
        await this.store.add(id, encode(ticket.task.request()));
      } catch (error) {
        // A full Redis makes room as its parts are answered, so those go on.
        if (this.retire(id)) this.unsent.unshift(ticket);
        await sleep(BEAT_MILLISECONDS);
        if (this.sent.size > 0) return;
        await this.tidy();
        throw error;
      }
    }
  }

  /** Returns whether there is a worker. */
  private async collect(): Promise<boolean> {
    const ids = [...this.sent.keys()];
    const { hasWorker, replies } = await this.store.poll(ids);
    for (const [index, reply] of replies.entries()) {
      const ticket = reply !== null && this.retire(ids[index]);
      if (ticket) this.settle(ticket, reply);
    }
    return hasWorker;
  }

  private async renew(): Promise<void> {
    if (performance.now() - this.renewed < BEAT_MILLISECONDS) return;
    this.renewed = performance.now();
    for (const id of await this.store.renew([...this.sent.keys()])) {
      const ticket = this.retire(id);
      if (!ticket) continue;
      if (++ticket.losses < MOST_TRIES) this.unsent.unshift(ticket);
      else this.settle(ticket, encode({ failure: LOST }));
    }
  }

  private async tidy(): Promise<void> {
    const ids = [...this.spent];
    if (ids.length === 0) return;
    const held = await this.store.remove(ids);
    for (const id of ids) if (!held.includes(id)) this.spent.delete(id);
  }
}
