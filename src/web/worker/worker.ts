import { expose } from "comlink";
import type { Progress } from "../../scheduler/options.js";
import { benchmark } from "./benchmark.js";
import { fitChain } from "./fit.js";
import type { Following } from "./pricers.js";
import { check, quote, smile, surface } from "./prices.js";
import { findDevice, verify } from "./verify.js";

const TASKS = { check, smile, quote, surface, fitChain, findDevice, verify, benchmark };
export type Tasks = typeof TASKS;

export interface Service {
  run(name: keyof Tasks, input: unknown, onProgress?: Following["onProgress"]): Promise<unknown>;
  stop(): void;
}

const MILLISECONDS_BETWEEN_REPORTS = 100;

let controller = new AbortController();

const service: Service = {
  run(name, input, report) {
    controller = new AbortController();
    let reported = performance.now();
    const onProgress = (progress: Progress): void => {
      if (performance.now() - reported < MILLISECONDS_BETWEEN_REPORTS) return;
      reported = performance.now();
      report?.(progress);
    };
    return TASKS[name](input as never, { signal: controller.signal, onProgress });
  },
  stop: () => controller.abort(),
};

expose(service);
