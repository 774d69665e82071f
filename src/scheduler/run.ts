import type { Backend } from "../backends/backend.js";
import type { ContractType } from "../contracts/contract.js";
import { cos } from "../methods/cos/cos.js";
import { writePayoffs } from "../methods/expiry.js";
import type { Slice, StrikeTable } from "../methods/slice.js";
import { StrikewaveError, type Warning } from "../validation/errors.js";
import { inChunks } from "./chunks.js";
import type { Progress, Settings } from "./options.js";
import type { Outcome, PricedCells } from "./result.js";
import type { Route, Router, Workload } from "./routing.js";

/** Slices that share a model type and a contract type, and so share every dispatch. */
export interface Group {
  contract: ContractType;
  workload: Workload;
  /** Made as they are needed, so that a grid's slices are never all in memory. */
  slices: Iterable<Slice>;
}

const PAYOFF: Outcome = { converged: true, method: "payoff", backend: "cpu", precision: "f64" };
const MILLISECONDS_BETWEEN_YIELDS = 100;

function cellsIn(slices: readonly Slice[]): number {
  return slices.reduce((sum, { strikeCount }) => sum + strikeCount, 0);
}

/** One call's pricing: routes each group, cuts it to the back end's size, and fills the cells. */
export class Run {
  readonly cells: PricedCells;
  allConverged = true;
  private readonly outcomeIndices = new Map<string, number>();
  private gpuFailure: Warning | undefined;
  private readonly progress: Progress = { done: 0, total: 0 };
  private lastYield = performance.now();

  constructor(
    cellCount: number,
    private readonly strikes: StrikeTable,
    private readonly settings: Settings,
    private readonly router: Router,
  ) {
    this.cells = {
      price: new Float64Array(cellCount),
      relativeError: new Float32Array(cellCount),
      outcome: new Uint8Array(cellCount),
      scale: strikes.scale,
      outcomes: [],
      outputs: settings.outputs,
    };
  }

  async price(groups: readonly Group[]): Promise<void> {
    this.settings.signal?.throwIfAborted();
    this.progress.total = groups.reduce((sum, { workload }) => sum + workload.cells, 0);
    for (const { contract, workload, slices } of groups) {
      const route = await this.router(workload, this.settings.tolerance);
      for (const chunk of inChunks(slices, route.first.limits.slices)) {
        const doneAfter = this.progress.done + cellsIn(chunk);
        const live: Slice[] = [];
        for (const slice of chunk) {
          if (slice.horizon.maturity > 0) live.push(slice);
          else writePayoffs(slice, contract, this.strikes, this.cells, this.indexOf(PAYOFF));
        }
        const flagged = await this.priceOnRoute(live, contract, route);
        if (flagged.length > 0) this.allConverged = false;
        await this.advance(doneAfter - this.progress.done);
      }
    }
  }

  private async priceOnRoute(slices: Slice[], contract: ContractType, { first, second }: Route): Promise<Slice[]> {
    if (!second) return this.priceOn(first, slices, contract);
    let left = slices;
    try {
      if (!this.gpuFailure) left = await this.priceOn(first, slices, contract);
    } catch (error) {
      if (!(error instanceof StrikewaveError && error.code === "device")) throw error;
      this.gpuFailure = { code: "gpu-failed", message: `Priced on the CPU instead. ${error.message}` };
    }
    return this.priceOn(second, left, contract, () => 0);
  }

  /** Returns the slices that have a flagged price. `count` says how much progress some priced slices make. */
  private async priceOn(
    backend: Backend,
    slices: Slice[],
    contract: ContractType,
    count: typeof cellsIn = cellsIn,
  ): Promise<Slice[]> {
    const flagged: Slice[][] = [];
    for (const chunk of inChunks(slices, backend.limits.slices)) {
      const warnings = this.gpuFailure && { warnings: [this.gpuFailure] };
      const how = { method: "cos", backend: backend.name, precision: backend.precision, ...warnings };
      const outcomes = {
        converged: this.indexOf({ converged: true, ...how }),
        flagged: this.indexOf({ converged: false, ...how }),
      };
      const { tolerance } = this.settings;
      const afterJob = (priced: readonly Slice[]): Promise<void> => this.advance(count(priced));
      flagged.push(
        await cos(chunk, {
          backend,
          contract,
          tolerance,
          strikes: this.strikes,
          cells: this.cells,
          outcomes,
          afterJob,
        }),
      );
    }
    return flagged.flat();
  }

  private indexOf(outcome: Outcome): number {
    const key = JSON.stringify(outcome);
    const index = this.outcomeIndices.get(key) ?? this.cells.outcomes.push(outcome) - 1;
    this.outcomeIndices.set(key, index);
    return index;
  }

  /** Reports progress, and stops a cancelled call. */
  private async advance(cells: number): Promise<void> {
    this.progress.done += cells;
    if (cells > 0) this.settings.onProgress?.({ ...this.progress });
    // The CPU's jobs never leave the microtask queue, so without this no timer could fire and no signal abort.
    if (performance.now() - this.lastYield > MILLISECONDS_BETWEEN_YIELDS) {
      await new Promise((resolve) => setTimeout(resolve));
      this.lastYield = performance.now();
    }
    this.settings.signal?.throwIfAborted();
  }
}
