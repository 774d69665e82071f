import { constants } from "node:os";
import type { ProgressBar } from "./progress-bar.js";

const SIGNALS = ["SIGINT", "SIGTERM", "SIGHUP"] as const;
/** How long, in milliseconds, interrupted work may take to wind up. */
const GRACE = 3000;
/** As shells report a command that a signal ended. */
const SIGNALLED = 128;

/** Runs work, and then clears its progress bar. Ctrl-C aborts it, and a second one ends the process at once. */
export async function longWork(bar: ProgressBar, work: (stop: AbortController) => Promise<void>): Promise<void> {
  const stop = new AbortController();
  let received: NodeJS.Signals | undefined;

  function stopListening(): void {
    for (const signal of SIGNALS) process.off(signal, interrupt);
  }

  function interrupt(signal: NodeJS.Signals): void {
    received = signal;
    stopListening();
    bar.clear();
    stop.abort();
    setTimeout(() => process.kill(process.pid, signal), GRACE).unref();
  }

  for (const signal of SIGNALS) process.on(signal, interrupt);
  try {
    await work(stop);
  } catch (error) {
    if (!received) throw error;
  } finally {
    stopListening();
    bar.clear();
  }
  if (!received) return;
  console.error("strikewave: Interrupted.");
  process.exitCode = SIGNALLED + constants.signals[received];
}
