// The page's side of a worker. Each view has its own, so that a long fit never holds up a slider.

import { proxy, wrap } from "comlink";
import type { Progress } from "../scheduler/options.js";
import type { Service, Tasks } from "./worker/worker.js";

type Input<Name extends keyof Tasks> = Parameters<Tasks[Name]>[0];
type Output<Name extends keyof Tasks> = Awaited<ReturnType<Tasks[Name]>>;

/** Runs one task in the worker. It rejects with the library's message, or because it was stopped. */
export type Run = <Name extends keyof Tasks>(
  name: Name,
  input: Input<Name>,
  onProgress?: (progress: Progress) => void,
) => Promise<Output<Name>>;

export class Engine {
  private started: { service: Service; failure: Promise<never> } | undefined;

  /** Tasks that `signal` stops. */
  until(signal: AbortSignal): Run {
    return async <Name extends keyof Tasks>(
      name: Name,
      input: Input<Name>,
      onProgress?: (at: Progress) => void,
    ): Promise<Output<Name>> => {
      signal.throwIfAborted();
      const { service, failure } = this.start();
      const stop = (): void => void service.stop();
      let isRunning = true;
      // Progress has a channel of its own, so it may arrive after the answer.
      const follow = onProgress && proxy((at: Progress) => void (isRunning && !signal.aborted && onProgress(at)));
      signal.addEventListener("abort", stop);
      try {
        const answer = await Promise.race([service.run(name, input, follow), failure]);
        signal.throwIfAborted();
        return answer as Output<Name>;
      } finally {
        isRunning = false;
        signal.removeEventListener("abort", stop);
      }
    };
  }

  private start(): NonNullable<Engine["started"]> {
    if (this.started) return this.started;
    const worker = new Worker(new URL("worker.js", document.baseURI), { type: "module" });
    const failure = new Promise<never>((_, reject) => {
      worker.addEventListener("error", ({ message }) => {
        worker.terminate();
        this.started = undefined;
        reject(new Error(`The page's worker failed: ${message ?? "it did not load. Is the server still running?"}`));
      });
    });
    this.started = { service: wrap<Service>(worker) as unknown as Service, failure };
    return this.started;
  }
}
