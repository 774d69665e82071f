import type { Backend } from "../backends/backend.js";
import { inBatches } from "./batches.js";
import { momentAt, Probes } from "./probes.js";
import type { Slice } from "./slice.js";

/** A revival is a whole octave wide in the exponent, however narrow in the characteristic function. */
const FREQUENCIES = Array.from({ length: 145 }, (_, step) => 2 ** (step / 4 - 6));
/** As logarithms: a rise that the estimates' margins absorb, and a level that no tolerance can see. */
const HARMLESS_RISE = 0.1;
const INVISIBLE = -40;

function rises(results: Float64Array, first: number): boolean {
  let lowest = Infinity;
  for (let probe = first; probe < first + FREQUENCIES.length; probe++) {
    const bound = momentAt(results, probe, "bound");
    if (!Number.isFinite(bound)) return false;
    if (bound > Math.max(lowest + HARMLESS_RISE, INVISIBLE)) return true;
    lowest = Math.min(lowest, bound);
  }
  return false;
}

/** Every method ends its sum where the envelope has fallen. These are the slices, of one type, where it rises again. */
export async function findRevivals(slices: readonly Slice[], backend: Backend): Promise<Set<Slice>> {
  const reviving = new Set<Slice>();
  for (const batch of inBatches(slices, [backend.limits.slices], () => [1])) {
    const probes = new Probes();
    for (const { model, horizon } of batch) for (const u of FREQUENCIES) probes.add(model, horizon.maturity, 0, u);
    const results = await probes.run("probeMoments", backend);
    for (const [index, slice] of batch.entries()) if (rises(results, index * FREQUENCIES.length)) reviving.add(slice);
  }
  return reviving;
}
