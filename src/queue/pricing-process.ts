import { type ChildProcess, fork } from "node:child_process";
import { once } from "node:events";
import type { NodeBackendChoice } from "../scheduler/routing.js";

/**
 * Prices apart from the worker, which so goes on renewing its lock however long a price takes, and outlives a crash.
 * A thread would not do, since Dawn is not safe in one.
 */
export class PricingProcess {
  private child: ChildProcess | undefined;

  constructor(private readonly backend: NodeBackendChoice) {}

  /** One request at a time. It rejects if the process dies, and `signal` kills it. */
  async answer(request: string, signal: AbortSignal): Promise<string> {
    signal.throwIfAborted();
    if (!this.child?.connected) {
      const program = new URL("pricing-main.js", import.meta.url);
      this.child = fork(program, [this.backend], { serialization: "advanced" });
    }
    const { child } = this;
    const listening = new AbortController();
    signal.addEventListener("abort", () => listening.abort(), { signal: listening.signal });
    try {
      // A failure to send shows as the exit.
      child.send(request, () => {});
      const death = once(child, "exit", listening).then(([status, killer]) => {
        throw new Error(`the pricing process ended with ${killer ?? `status ${status}`}`);
      });
      const [reply] = await Promise.race([once(child, "message", listening), death]);
      return reply;
    } catch (error) {
      this.stop();
      throw error;
    } finally {
      listening.abort();
    }
  }

  stop(): void {
    this.child?.kill("SIGKILL");
    this.child = undefined;
  }
}
