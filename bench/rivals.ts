// What each workload is held against, and by how much it is meant to win.

import { createPricer } from "strikewave";
import { type Baseline, timeNumpy, timeQuantLib, timeQuantLibFit, timeQuantLibHestonAmerican } from "./baselines.js";
import { DAX } from "./dax.js";
import { HESTON_AMERICANS } from "./workloads.js";

/** Seconds a price. */
export type Rivals = Partial<Record<"numpy" | "QuantLib", number>>;

/** By workload and back end: the least multiple of a rival's speed. */
export const TARGETS: Record<string, Rivals> = {
  "european gpu": { numpy: 6, QuantLib: 200 },
  "european cpu": { numpy: 4 },
  "greeks auto": { numpy: 1 },
  "book auto": { QuantLib: 1 },
  "bermudan auto": { numpy: 8 },
  "bermudan gpu": { numpy: 2 },
  "barrier auto": { numpy: 4 },
  "barrier gpu": { numpy: 1 },
  "american auto": { QuantLib: 5 },
  "calibration auto": { QuantLib: 3 },
};
/** For `european` on the GPU. */
export const MOST_OF_HOST = { milliseconds: 15, waits: 4 };

const NEEDS_QUANTLIB = "g++ and QuantLib's headers (Debian: libquantlib0-dev, libboost-dev)";

function describe({ secondsPerPrice, maxErrorOfSpot, maxVolError, squaredVolPoints, engine }: Baseline): string {
  let accuracy = `${squaredVolPoints} squared vol points`;
  if (maxErrorOfSpot) accuracy = `error ${maxErrorOfSpot.toExponential(1)} of spot`;
  if (maxVolError) accuracy = `error ${maxVolError.toExponential(1)} in vol`;
  return `${(secondsPerPrice * 1e9).toFixed(0)} ns a price, ${accuracy}${engine ? ` (${engine})` : ""}`;
}

const known = new Map<string, number | undefined>();

/** Runs and prints a baseline. Each is run once, however many workloads are held against it. */
function timed(name: string, time: () => Baseline | undefined, needs: string = NEEDS_QUANTLIB): number | undefined {
  if (known.has(name)) return known.get(name);
  const baseline = time();
  known.set(name, baseline?.secondsPerPrice);
  console.log(`${name}: ${baseline ? describe(baseline) : `not run; it needs ${needs}`}`);
  return baseline?.secondsPerPrice;
}

const numpy = (work: string): number | undefined =>
  timed(`Tuned numpy, ${work}`, () => timeNumpy(work), "python3 with numpy");
const quantLib = (work: string): number | undefined => timed(`QuantLib, ${work}`, () => timeQuantLib(work));

/** The ratio is against the engine as it comes. Its time with one solve for all strikes is printed too. */
async function quantLibHestonAmerican(): Promise<number | undefined> {
  const pricer = await createPricer({ backend: "cpu" });
  const { price } = await pricer.priceGrid(HESTON_AMERICANS, { tolerance: 2e-5 });
  timed("QuantLib, heston-american, one solve for all strikes", () => timeQuantLibHestonAmerican("shared", price));
  return timed("QuantLib, heston-american", () => timeQuantLibHestonAmerican("each", price));
}

function withVols(prices: number | undefined): number | undefined {
  const vols = quantLib("impliedVol");
  return prices && vols && prices + vols;
}

const RIVALS: Record<string, () => Rivals | Promise<Rivals>> = {
  european: () => ({ QuantLib: quantLib("european"), numpy: numpy("european") }),
  // Neither is charged for delta and gamma.
  greeks: () => ({ QuantLib: withVols(quantLib("european")), numpy: withVols(numpy("european")) }),
  // numpy's speed comes from sharing, and a book has nothing to share.
  book: () => ({ QuantLib: quantLib("european") }),
  bermudan: () => ({ numpy: numpy("bermudan") }),
  barrier: () => ({ numpy: numpy("barrier") }),
  american: () => ({ QuantLib: quantLib("american") }),
  calibration: () => ({ QuantLib: timed("QuantLib's fit", () => DAX && timeQuantLibFit(DAX)) }),
  "heston-american": async () => ({ QuantLib: await quantLibHestonAmerican() }),
};

export async function rivalsOf(workload: string): Promise<Rivals> {
  return RIVALS[workload]?.() ?? {};
}
