import { Breaks } from "../backends/breaks.js";
import type { Progress, Settings } from "./options.js";

/** Reports a call's progress, and stops it when it is cancelled. */
export class Pace extends Breaks {
  private readonly progress: Progress;

  constructor(
    private readonly settings: Pick<Settings, "signal" | "onProgress">,
    total: number,
  ) {
    super(settings.signal);
    this.progress = { done: 0, total };
  }

  get done(): number {
    return this.progress.done;
  }

  async advance(cells: number): Promise<void> {
    this.progress.done += cells;
    if (cells > 0) this.settings.onProgress?.({ ...this.progress });
    await this.takeIfDue();
  }
}
