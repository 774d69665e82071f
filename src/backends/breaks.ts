import type { Stepwise } from "../math/stepwise.js";

const MILLISECONDS_BETWEEN_BREAKS = 100;
/** A signal is polled, since Node warns once eleven overlapping calls listen to it. */
export const POLL_MILLISECONDS = 50;

/** Interrupts one call's work on the host. That never leaves the microtask queue, so no timer could fire and no signal abort. */
export class Breaks {
  private last = performance.now();
  /** Work that overlaps shares a turn. With one each, their timers would fire together and add up their spells. */
  private turn: Promise<void> | undefined;

  constructor(readonly signal?: AbortSignal) {}

  /** Cheap enough to ask in a loop. */
  get isDue(): boolean {
    return performance.now() - this.last > MILLISECONDS_BETWEEN_BREAKS;
  }

  /** Gives the event loop a turn. It throws if the call has been cancelled. */
  async take(): Promise<void> {
    this.signal?.throwIfAborted();
    this.turn ??= new Promise((resolve) => setTimeout(resolve)).then(() => {
      this.last = performance.now();
      this.turn = undefined;
    });
    await this.turn;
    this.signal?.throwIfAborted();
  }

  async takeIfDue(): Promise<void> {
    if (this.isDue) await this.take();
    this.signal?.throwIfAborted();
  }

  /** Runs long work, with a break between its steps whenever one is due. */
  async through<T>(work: Stepwise<T>): Promise<T> {
    for (;;) {
      const step = work.next();
      if (step.done) return step.value;
      if (this.isDue) await this.take();
    }
  }

  /** Waits for work that other calls share, and leaves it running if this call is cancelled. */
  during<T>(shared: Promise<T>): Promise<T> {
    const { signal } = this;
    if (!signal) return shared;
    let poll: ReturnType<typeof setInterval>;
    return new Promise<T>((resolve, reject) => {
      poll = setInterval(() => signal.aborted && reject(signal.reason), POLL_MILLISECONDS);
      shared.then(resolve, reject);
    }).finally(() => clearInterval(poll));
  }
}
