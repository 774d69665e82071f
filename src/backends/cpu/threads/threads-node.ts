// One pool for the process. The caller's thread works too, so a job that comes alone never leaves it, and a job never
// waits for a worker to start. Every thread runs the same WebAssembly, so the bits do not turn on which one did.

import { availableParallelism } from "node:os";
import { setImmediate as nextTurn } from "node:timers/promises";
import { StrikewaveError } from "../../../validation/errors.js";
import { describe } from "../../../validation/fields.js";
import type { SharedJob, Threads } from "./threads.js";
import { type Ticket, WorkerThread } from "./worker-thread-node.js";

/** The host's own work keeps no more than these busy. */
const MOST_DEFAULT_THREADS = 8;
const MOST_THREADS = 256;
/** The second keeps a worker busy while the caller's thread cannot attend to it. */
const JOBS_PER_WORKER = 2;
/** A worker takes longer than this to start, so one is started only after jobs have queued for as long. */
const MILLISECONDS_BEFORE_STARTING = 15;

class Pool implements Threads {
  private readonly waiting: Ticket[] = [];
  /** Those that a worker gave back. */
  private readonly returned: Ticket[] = [];
  private readonly workers = new Set<WorkerThread>();
  /** The calls that have a job on this thread. A long one lets others in at its breaks. */
  private readonly running = new Set<Ticket["call"]>();
  private isWorking = false;
  private queuedMilliseconds = 0;
  /** As where threads are not permitted. */
  private hasFailed = false;

  count(): number {
    const given = process.env.STRIKEWAVE_THREADS;
    if (!given) return Math.min(availableParallelism(), MOST_DEFAULT_THREADS);
    if (/^\d+$/.test(given) && Number(given) >= 1 && Number(given) <= MOST_THREADS) return Number(given);
    const allowed = `a whole number from 1 to ${MOST_THREADS}`;
    throw new StrikewaveError("invalid", `STRIKEWAVE_THREADS must be ${allowed}; got ${describe(given)}.`);
  }

  share<T>(shared: SharedJob<T>): Promise<T> {
    return new Promise((resolve, reject) => {
      this.waiting.push({ ...shared, resolve, reject });
      this.collectAndDeal();
      this.workHere();
    });
  }

  private collectAndDeal(): void {
    for (const worker of this.workers) worker.collect();
    this.deal();
  }

  /** Gives the oldest jobs to workers that have less to do than would be left here. */
  private deal(): void {
    const { waiting } = this;
    while (waiting.length > 0) {
      // The oldest counts too if this thread could not begin it.
      const left = waiting.reduce(
        (sum, { job }) => sum + job.work,
        this.running.has(waiting[0].call) ? 0 : -waiting[0].job.work,
      );
      const [freest] = [...this.workers]
        .slice(0, waiting[0].threadCount - 1)
        .filter(({ isReady, jobs }) => isReady && jobs.length < JOBS_PER_WORKER)
        .sort((a, b) => a.work - b.work);
      if (!freest || freest.work >= left) return;
      freest.send(waiting.shift() as Ticket);
    }
  }

  private async workHere(): Promise<void> {
    if (this.isWorking) return;
    this.isWorking = true;
    const mayRun = ({ call }: Ticket): boolean => !this.running.has(call);
    do {
      // The host's own work comes first, since it is what makes more jobs.
      await nextTurn();
      this.collectAndDeal();
      const queue = this.returned.some(mayRun) ? this.returned : this.waiting;
      const index = queue.findIndex(mayRun);
      if (index >= 0) this.run(queue.splice(index, 1)[0]);
    } while (this.returned.some(mayRun) || this.waiting.some(mayRun));
    this.isWorking = false;
  }

  private async run(ticket: Ticket): Promise<void> {
    const { call, runHere, resolve, reject } = ticket;
    if (call.signal?.aborted) return reject(call.signal.reason);
    const start = performance.now();
    this.running.add(call);
    await runHere().then(resolve, reject);
    this.running.delete(call);
    if (this.waiting.length > 0) this.queuedMilliseconds += performance.now() - start;
    if (this.queuedMilliseconds > MILLISECONDS_BEFORE_STARTING) this.startWorkers(ticket);
    if (this.waiting.length + this.returned.length > 0) this.workHere();
  }

  private startWorkers({ module, threadCount }: SharedJob): void {
    this.queuedMilliseconds = 0;
    const wanted = Math.min(this.workers.size + this.waiting.length, threadCount - 1);
    try {
      while (this.workers.size < wanted && !this.hasFailed) this.startWorker(module);
    } catch {
      this.hasFailed = true;
    }
  }

  private startWorker(module: WebAssembly.Module): void {
    const worker: WorkerThread = new WorkerThread(module, {
      onRoom: () => this.deal(),
      onReturn: (ticket) => {
        this.returned.push(ticket);
        this.workHere();
      },
      onEnd: (hasFailed) => {
        this.workers.delete(worker);
        this.hasFailed ||= hasFailed && !worker.isReady;
      },
    });
    this.workers.add(worker);
  }
}

export const threads: Threads = new Pool();
