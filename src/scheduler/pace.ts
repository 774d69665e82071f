import type { Progress, Settings } from "./options.js";

const MILLISECONDS_BETWEEN_YIELDS = 100;

/** Reports a call's progress, and stops it when it is cancelled. */
export class Pace {
  private readonly progress: Progress;
  private lastYield = performance.now();

  constructor(
    private readonly settings: Pick<Settings, "signal" | "onProgress">,
    total: number,
  ) {
    this.progress = { done: 0, total };
  }

  get done(): number {
    return this.progress.done;
  }

  async advance(cells: number): Promise<void> {
    this.progress.done += cells;
    if (cells > 0) this.settings.onProgress?.({ ...this.progress });
    // The CPU's jobs never leave the microtask queue, so without this no timer could fire and no signal abort.
    if (performance.now() - this.lastYield > MILLISECONDS_BETWEEN_YIELDS) {
      await new Promise((resolve) => setTimeout(resolve));
      this.lastYield = performance.now();
    }
    this.settings.signal?.throwIfAborted();
  }
}
