import { createRequire } from "node:module";
import type { SingleBar } from "cli-progress";
import type { Progress } from "../../scheduler/options.js";

/** Work that ends sooner than this, in milliseconds, shows none. */
const DELAY = 500;
const WIDTH = 24;

interface Shown extends Partial<Progress> {
  label: string;
  done: number;
}

function lineOf({ label, done, total }: Shown): string {
  const count = done.toLocaleString("en");
  if (!total) return `${label} ${count}`;
  const share = Math.min(done / total, 1);
  const bar = "█".repeat(Math.round(WIDTH * share)).padEnd(WIDTH, "░");
  return `${label} ${bar} ${Math.floor(100 * share)}% ${count}`;
}

/** Follows long work on standard error, if that is a terminal. */
export class ProgressBar {
  private bar: SingleBar | undefined;
  private shown: Shown | undefined;
  private timer: NodeJS.Timeout | undefined;

  /** With no `total` it only counts. */
  show(label: string, done: number, total?: number): void {
    if (!process.stderr.isTTY) return;
    this.shown = { label, done, total };
    if (this.bar) this.bar.update(0);
    else this.timer ??= setTimeout(() => this.draw(), DELAY).unref();
  }

  following(label: string): (progress: Progress) => void {
    this.show(label, 0);
    return ({ done, total }) => this.show(label, done, total);
  }

  /** Frees the line for other text. The next `show` brings the bar back. */
  clear(): void {
    clearTimeout(this.timer);
    this.bar?.stop();
    this.bar = this.timer = undefined;
  }

  private draw(): void {
    // Loaded here, since most runs never draw one.
    const { SingleBar } = createRequire(import.meta.url)("cli-progress") as typeof import("cli-progress");
    const format = (): string => lineOf(this.shown as Shown);
    this.bar = new SingleBar({ stream: process.stderr, format, clearOnComplete: true, linewrap: true });
    this.bar.start(1, 0);
  }
}
