// A worker thread's program. The build embeds it as text, so that it needs no file, even in a bundle.

import { type MessagePort, workerData } from "node:worker_threads";
import { Instance } from "../instance.js";
import type { Order, Reply } from "./threads.js";

const { module, port }: { module: WebAssembly.Module; port: MessagePort } = workerData;
const instance = await Instance.create(module);

function outputOf({ job, roundoff, cancelled }: Order): Float64Array<ArrayBuffer> | null {
  try {
    instance.load(job, roundoff);
    for (const index of job.order) {
      if (cancelled && Atomics.load(cancelled, 0) === 1) return null;
      instance.launch(job.launches[index]);
    }
    return instance.view(job.output).slice();
  } catch {
    // The caller's thread will run it, and report the fault if it meets it too.
    return null;
  }
}

port.on("message", (order: Order) => {
  const output = outputOf(order);
  port.postMessage(output satisfies Reply, output ? [output.buffer] : []);
});
port.postMessage("ready" satisfies Reply);
