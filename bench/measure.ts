// Times one workload on one back end and prints a Measurement. It has a process to itself, for its peak memory.

import {
  type AdapterInfo,
  createPricer,
  type PricedResult,
  type PriceOptions,
  type Pricer,
  type PricerOptions,
} from "strikewave";
import { openDevice } from "../src/backends/gpu/device.js";
import { allowanceOf } from "../src/outputs/allowances.js";
import type { Priced, Sample, Separately } from "./draws.js";
import { toleranceOf, WORKLOADS } from "./workloads.js";

export interface Measurement {
  adapter?: AdapterInfo;
  prices: number;
  coldMilliseconds: number;
  /** Of the median call. */
  milliseconds: number;
  hostMilliseconds: number;
  waits: number;
  /** Every price converged, and no output was null. */
  complete: boolean;
  /** The worst of the sampled errors, over the spot. */
  error: number;
  outputError?: number;
  peakMegabytes: number;
  separately?: Separately;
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

/** Tight prices, by a method unlike the one that is timed if one can reach them. */
const REFERENCES: Record<string, PriceOptions> = {
  european: { tolerance: 1e-11, method: "sinh" },
  bermudan: { tolerance: 1e-8, method: "conv" },
  barrier: { tolerance: 1e-8, method: "hilbert" },
  american: { tolerance: 1e-11, method: "fixed-point" },
};

/** All but the first have only one method, which is run on a finer grid. */
const OWN_REFERENCES: Record<string, PriceOptions> = {
  dividends: { tolerance: 1e-8, method: "cos" },
  "dividend-american": { tolerance: 1e-6 },
  local: { tolerance: 1e-7 },
  "heston-american": { tolerance: 4e-5 },
  "heston-barrier": { tolerance: 1e-5 },
  basket: { tolerance: 3e-5 },
};

/** Against the references. An output's error is a share of what the tolerance allows it. */
async function worstErrors(workload: string, samples: Sample[]): Promise<Pick<Measurement, "error" | "outputError">> {
  const verifier = await createPricer({ backend: "cpu" });
  const outputs = (["delta", "gamma", "impliedVol"] as const).filter((name) => name in samples[0].result);
  const references = await verifier.price(
    samples.map(({ trade }) => trade),
    { ...(OWN_REFERENCES[workload] ?? REFERENCES[samples[0].trade.contract.type]), outputs },
  );
  let [error, outputError] = [0, 0];
  samples.forEach(({ trade: { market, contract }, result }, i) => {
    const [found, truth] = [result, references[i]] as PricedResult[];
    const spot = Math.max(...[market.spot].flat());
    const sizes = { spot, scale: Math.max(spot, contract.strike) };
    if ("price" in result) error = Math.max(error, Math.abs(found.price - truth.price) / spot);
    for (const name of outputs) {
      const [value, expected] = [found[name] ?? NaN, truth[name] ?? NaN];
      outputError = Math.max(
        outputError,
        Math.abs(value - expected) / (toleranceOf(workload) * allowanceOf(name, expected, sizes)),
      );
    }
  });
  return outputs.length > 0 ? { error, outputError } : { error };
}

async function measure(workload: string, pricer: Pricer): Promise<Measurement> {
  const calls: Pick<Measurement, "prices" | "milliseconds" | "hostMilliseconds" | "waits" | "complete">[] = [];
  const samples: Sample[] = [];
  let separately: Priced["separately"];
  for (let i = 0; i < WARM_UP_CALLS + TIMED_CALLS; i++) {
    const call = WORKLOADS[workload](toleranceOf(workload));
    Object.assign(waiting, { count: 0, milliseconds: 0 });
    const start = performance.now();
    const { prices, isComplete, sample, ...rest } = await call(pricer);
    const milliseconds = performance.now() - start;
    calls.push({
      prices,
      complete: isComplete(),
      milliseconds,
      hostMilliseconds: milliseconds - waiting.milliseconds,
      waits: waiting.count,
    });
    samples.push(...sample());
    // It holds on to its call's prices, so an earlier one would count in the peak.
    if (i === WARM_UP_CALLS + TIMED_CALLS - 1) separately = rest.separately;
  }
  const peakMegabytes = process.resourceUsage().maxRSS / 1024;
  const timed = calls.slice(WARM_UP_CALLS).sort((a, b) => a.milliseconds - b.milliseconds);
  return {
    ...timed[Math.floor(TIMED_CALLS / 2)],
    adapter: pricer.adapter,
    coldMilliseconds: calls[0].milliseconds,
    complete: calls.every(({ complete }) => complete),
    ...(await worstErrors(workload, samples)),
    peakMegabytes,
    separately: await separately?.(pricer),
  };
}

const [workload, backend] = process.argv.slice(2) as [string, PricerOptions["backend"]];
const device = backend === "cpu" ? undefined : await openDevice().catch(() => undefined);
if (device) timeWaits(device);
const pricer = await createPricer({ backend, device });
console.log(JSON.stringify(await measure(workload, pricer)));
await pricer.dispose();
device?.destroy();
