// Times one workload on one back end and prints a Measurement. It has a process to itself, for its peak memory.

import { type AdapterInfo, createPricer, type Pricer, type PricerOptions } from "strikewave";
import { openDevice } from "../src/backends/gpu/device.js";
import { type Priced, WORKLOADS } from "./workloads.js";

export interface Measurement {
  adapter?: AdapterInfo;
  prices: number;
  coldMilliseconds: number;
  /** Of the median call. */
  milliseconds: number;
  hostMilliseconds: number;
  waits: number;
  converged: boolean;
  /** The worst of the sampled errors, over the spot. */
  error: number;
  peakMegabytes: number;
}

const WARM_UP_CALLS = 2;
const TIMED_CALLS = 5;
const waiting = { count: 0, milliseconds: 0 };

/** The back end waits for the device only to map a buffer; the error scopes that it pops have settled by then. */
function timeWaits(device: GPUDevice): void {
  const prototype: GPUBuffer = Object.getPrototypeOf(device.createBuffer({ size: 4, usage: 1 }));
  const { mapAsync } = prototype;
  prototype.mapAsync = function (this: GPUBuffer, ...range: Parameters<GPUBuffer["mapAsync"]>): Promise<undefined> {
    const start = performance.now();
    return mapAsync.apply(this, range).finally(() => {
      waiting.count++;
      waiting.milliseconds += performance.now() - start;
    });
  };
}

async function worstError(samples: ReturnType<Priced["sample"]>): Promise<number> {
  const verifier = await createPricer({ backend: "cpu" });
  const trades = samples.map(({ trade }) => trade);
  const references = await verifier.price(trades, { tolerance: 1e-11 });
  const errors = references.map((reference, i) =>
    reference.error ? NaN : Math.abs(reference.price - samples[i].price),
  );
  return Math.max(...errors.map((error, i) => error / trades[i].market.spot));
}

async function measure(workload: string, pricer: Pricer): Promise<Measurement> {
  const calls: Pick<Measurement, "prices" | "milliseconds" | "hostMilliseconds" | "waits" | "converged">[] = [];
  const samples: ReturnType<Priced["sample"]> = [];
  for (let i = 0; i < WARM_UP_CALLS + TIMED_CALLS; i++) {
    const call = WORKLOADS[workload]();
    Object.assign(waiting, { count: 0, milliseconds: 0 });
    const start = performance.now();
    const { prices, converged, sample } = await call(pricer);
    const milliseconds = performance.now() - start;
    calls.push({
      prices,
      converged,
      milliseconds,
      hostMilliseconds: milliseconds - waiting.milliseconds,
      waits: waiting.count,
    });
    samples.push(...sample());
  }
  const peakMegabytes = process.resourceUsage().maxRSS / 1024;
  const timed = calls.slice(WARM_UP_CALLS).sort((a, b) => a.milliseconds - b.milliseconds);
  return {
    ...timed[Math.floor(TIMED_CALLS / 2)],
    adapter: pricer.adapter,
    coldMilliseconds: calls[0].milliseconds,
    converged: calls.every(({ converged }) => converged),
    error: await worstError(samples),
    peakMegabytes,
  };
}

const [workload, backend] = process.argv.slice(2) as [string, PricerOptions["backend"]];
const device = backend === "cpu" ? undefined : await openDevice().catch(() => undefined);
if (device) timeWaits(device);
const pricer = await createPricer({ backend, device });
console.log(JSON.stringify(await measure(workload, pricer)));
await pricer.dispose();
device?.destroy();
