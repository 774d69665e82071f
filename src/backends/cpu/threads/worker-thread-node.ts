import { MessageChannel, type MessagePort, receiveMessageOnPort, Worker } from "node:worker_threads";
import { POLL_MILLISECONDS } from "../../breaks.js";
import { WORKER_SOURCE } from "../generated/worker.js";
import type { Order, Reply, SharedJob } from "./threads.js";

/** An idle worker ends after this long, and so gives back its memory. */
const IDLE_MILLISECONDS = 5000;

/** A job with its promise. */
export interface Ticket extends SharedJob {
  resolve(value: unknown): void;
  reject(reason: unknown): void;
}

export interface Listener {
  /** It has room for another job. */
  onRoom(): void;
  /** It did not finish this job, for whatever reason. */
  onReturn(ticket: Ticket): void;
  onEnd(hasFailed: boolean): void;
}

/** One worker, which runs its jobs in turn. It keeps the process alive only while it has any. */
export class WorkerThread {
  isReady = false;
  readonly jobs: { ticket: Ticket; cancelled: Order["cancelled"] }[] = [];
  private readonly worker: Worker;
  private readonly port: MessagePort;
  private timer: NodeJS.Timeout | undefined;
  private hasEnded = false;

  constructor(
    module: WebAssembly.Module,
    private readonly listener: Listener,
  ) {
    const { port1, port2 } = new MessageChannel();
    const program = new URL(`data:text/javascript,${encodeURIComponent(WORKER_SOURCE)}`);
    // Neither the host's flags nor its NODE_OPTIONS, which may preload anything.
    this.worker = new Worker(program, {
      workerData: { module, port: port2 },
      transferList: [port2],
      execArgv: [],
      env: {},
    });
    this.worker.on("error", () => this.end(true)).on("exit", () => this.end(true));
    this.port = port1.on("message", (reply: Reply) => this.receive(reply));
    this.worker.unref();
    this.port.unref();
  }

  get work(): number {
    return this.jobs.reduce((sum, { ticket }) => sum + ticket.job.work, 0);
  }

  send(ticket: Ticket): void {
    const { job, roundoff, call } = ticket;
    const cancelled = call.signal && new Int32Array(new SharedArrayBuffer(4));
    // Copied, so that the job can still be run here if the worker ends.
    this.port.postMessage({ job, roundoff, cancelled } satisfies Order);
    if (this.jobs.push({ ticket, cancelled }) > 1) return;
    this.port.ref();
    clearTimeout(this.timer);
    this.timer = setInterval(() => this.passOnSignals(), POLL_MILLISECONDS);
  }

  /** Takes the replies that have come, without waiting for the event loop. */
  collect(): void {
    for (let next = receiveMessageOnPort(this.port); next; next = receiveMessageOnPort(this.port))
      this.receive(next.message);
  }

  private passOnSignals(): void {
    for (const { ticket, cancelled } of this.jobs)
      if (cancelled && ticket.call.signal?.aborted) Atomics.store(cancelled, 0, 1);
  }

  private receive(reply: Reply): void {
    if (this.hasEnded) return;
    const ticket = reply === "ready" ? undefined : this.jobs.shift()?.ticket;
    this.isReady = true;
    if (this.jobs.length === 0) {
      this.port.unref();
      clearInterval(this.timer);
      this.timer = setTimeout(() => this.end(false), IDLE_MILLISECONDS).unref();
    }
    if (ticket && (reply === null || ticket.call.signal?.aborted)) this.listener.onReturn(ticket);
    // Read later, so that the worker has its next job first.
    else if (ticket)
      Promise.resolve(reply as Float64Array)
        .then(ticket.read)
        .then(ticket.resolve, ticket.reject);
    this.listener.onRoom();
  }

  private end(hasFailed: boolean): void {
    if (this.hasEnded) return;
    this.hasEnded = true;
    clearTimeout(this.timer);
    this.port.close();
    this.worker.terminate();
    this.listener.onEnd(hasFailed);
    for (const { ticket } of this.jobs.splice(0)) this.listener.onReturn(ticket);
  }
}
