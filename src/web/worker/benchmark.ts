import type { BackendName } from "../../backends/backend.js";
import { median } from "../../math/statistics.js";
import type { Grid } from "../../scheduler/grid.js";
import type { GridRequest } from "../../scheduler/grid-request.js";
import { barrierGrid, bermudanGrid, europeanGrid } from "../../verify/workloads.js";
import { type Following, pricerFor, timed } from "./pricers.js";
import type { GpuChoice } from "./verify.js";

const WORKLOADS = { european: europeanGrid, bermudan: bermudanGrid, barrier: barrierGrid };
export type Workload = keyof typeof WORKLOADS;

const [MOST_RUNS, ENOUGH_MILLISECONDS] = [5, 3000];
/** Enough to compile the kernels. */
const WARMING_MODELS = 4;

export interface Timing {
  workload: Workload;
  prices: number;
  runs: number;
  /** Medians. */
  gpuMilliseconds: number;
  cpuMilliseconds: number;
  /** The largest gap between the two prices of a cell, as a share of the sum of their estimates. */
  disagreement: number;
  /** The most prices of one grid that are flagged, or that the CPU found. */
  missed: number;
}

function disagreementOf(ours: Grid, theirs: Grid): number {
  return ours.price.reduce((worst, price, cell) => {
    const allowed = (ours.relativeError[cell] + theirs.relativeError[cell]) * ours.scale[cell % ours.scale.length];
    const gap = Math.abs(price - theirs.price[cell]);
    return gap === 0 ? worst : Math.max(worst, gap / allowed);
  }, 0);
}

function missedBy({ outcome, outcomes }: Grid, backend: BackendName): number {
  return outcome.filter((index) => !outcomes[index].converged || outcomes[index].backend !== backend).length;
}

/** Times whole calls at the default tolerance. Both back ends price each freshly drawn grid. */
export async function benchmark(
  { backend, workload }: { backend: GpuChoice; workload: Workload },
  { signal }: Following,
): Promise<Timing> {
  const [gpu, cpu] = [await pricerFor(backend), await pricerFor("cpu")];
  const onBoth = async (request: GridRequest): Promise<{ value: Grid; milliseconds: number }[]> => [
    await timed(() => gpu.priceGrid(request, { signal })),
    await timed(() => cpu.priceGrid(request, { signal })),
  ];
  await onBoth(WORKLOADS[workload](WARMING_MODELS));

  const [gpuTimes, cpuTimes]: number[][] = [[], []];
  let [prices, disagreement, missed] = [0, 0, 0];
  const start = performance.now();
  do {
    const [ours, theirs] = await onBoth(WORKLOADS[workload]());
    gpuTimes.push(ours.milliseconds);
    cpuTimes.push(theirs.milliseconds);
    prices = ours.value.price.length;
    disagreement = Math.max(disagreement, disagreementOf(ours.value, theirs.value));
    missed = Math.max(missed, missedBy(ours.value, backend));
  } while (gpuTimes.length < MOST_RUNS && performance.now() - start < ENOUGH_MILLISECONDS);
  const [gpuMilliseconds, cpuMilliseconds] = [median(gpuTimes), median(cpuTimes)];
  return { workload, prices, runs: gpuTimes.length, gpuMilliseconds, cpuMilliseconds, disagreement, missed };
}
