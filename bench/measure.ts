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
import { Waits } from "./device-times.js";
import { type Priced, SAMPLES, type Sample, type Separately } from "./draws.js";
import { toleranceOf, WORKLOADS } from "./workloads.js";

export interface Measurement {
  adapter?: AdapterInfo;
  prices: number;
  /** The back ends that the timed calls' sampled prices came from. */
  ran: string[];
  /** The first call, with the making of the pricer and its device. */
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

/** V8 goes on optimising for about that long, which is many calls of a short workload. */
const WARM_UP = { calls: 2, milliseconds: 2000 };
const TIMED_CALLS = 5;
/** Where a workload is scaled up. */
const [FEWER_WARM_UP_CALLS, FEWER_TIMED_CALLS] = [1, 3];
const waits = new Waits();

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

type Call = Pick<Measurement, "prices" | "milliseconds" | "hostMilliseconds" | "waits" | "complete">;

async function measure(
  workload: string,
  scale: number,
  pricer: Pricer,
  startMilliseconds: number,
): Promise<Measurement> {
  const [warmUps, timedCalls] = scale > 1 ? [FEWER_WARM_UP_CALLS, FEWER_TIMED_CALLS] : [WARM_UP.calls, TIMED_CALLS];
  const [early, timed]: Call[][] = [[], []];
  const ran = new Set<string>();
  let samples: Sample[] = [];
  let separately: Priced["separately"];
  for (let spent = 0; timed.length < timedCalls; ) {
    const call = WORKLOADS[workload](toleranceOf(workload), scale);
    waits.reset();
    const start = performance.now();
    const { prices, isComplete, sample, ...rest } = await call(pricer);
    const milliseconds = performance.now() - start;
    const isWarm = early.length >= warmUps && spent >= WARM_UP.milliseconds;
    spent += milliseconds;
    const hostMilliseconds = milliseconds - waits.milliseconds;
    (isWarm ? timed : early).push({
      prices,
      complete: isComplete(),
      milliseconds,
      hostMilliseconds,
      waits: waits.count,
    });
    const own = isWarm ? sample() : [];
    for (const { result } of own) if ("backend" in result) ran.add(result.backend);
    // An induction's reference takes a hundred times as long as its price, so only the last call's are checked.
    samples = own[0]?.trade.contract.type === "european" ? [...samples, ...own] : own.slice(0, SAMPLES / scale);
    // It holds on to its call's prices, so an earlier one would count in the peak.
    if (timed.length === timedCalls) separately = rest.separately;
  }
  const peakMegabytes = process.resourceUsage().maxRSS / 1024;
  return {
    ...timed.sort((a, b) => a.milliseconds - b.milliseconds)[Math.floor(timedCalls / 2)],
    adapter: pricer.adapter,
    ran: [...ran],
    coldMilliseconds: startMilliseconds + early[0].milliseconds,
    complete: [...early, ...timed].every(({ complete }) => complete),
    ...(await worstErrors(workload, samples)),
    peakMegabytes,
    separately: await separately?.(pricer),
  };
}

const [workload, backend, scale] = process.argv.slice(2) as [string, PricerOptions["backend"], string];
const start = performance.now();
// `auto` is left to start a device when it sees fit, as it would be by a user.
const device = backend === "gpu" ? await openDevice() : undefined;
if (device) waits.watch(device);
const pricer = await createPricer({ backend, device });
console.log(JSON.stringify(await measure(workload, Number(scale), pricer, performance.now() - start)));
await pricer.dispose();
device?.destroy();
