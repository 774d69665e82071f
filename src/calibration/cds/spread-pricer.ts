import type { BackendName, FitBackend } from "../../backends/backend.js";
import type { Dates } from "../../contracts/dates.js";
import type { PreparedModel } from "../../models/model.js";
import { type PriceOptions, parseOptions } from "../../scheduler/options.js";
import type { Pace } from "../../scheduler/pace.js";
import { priceGrid } from "../../scheduler/price-grid.js";
import type { Route } from "../../scheduler/routing.js";
import type { Warning } from "../../validation/errors.js";
import type { CurveTask } from "./request.js";

export interface Effort {
  tolerance: number;
  /** The contract's, or fewer. */
  dates: Dates;
}

/** Gives the par spreads of many models on one curve, a batch at a time. */
export class SpreadPricer {
  private readonly backends = new Set<BackendName>();
  private readonly warningsByCode = new Map<string, Warning>();
  /** Why the last model that had no price was refused. */
  objection: string | undefined;

  constructor(
    private readonly task: CurveTask,
    private readonly route: Route,
    private readonly pace: Pace,
    private readonly signal: PriceOptions["signal"],
  ) {}

  /** It is `gpu` only if no price came from the CPU. */
  get backend(): FitBackend {
    return this.backends.has("gpu") && !this.backends.has("cpu") ? "gpu" : "cpu";
  }

  /** Of the devices. */
  get warnings(): Warning[] {
    return [...this.warningsByCode.values()];
  }

  /** A row for each model, with NaN for a spread that misses the tolerance. */
  async spreads(models: readonly PreparedModel[], { tolerance, dates }: Effort): Promise<Float64Array[]> {
    if (models.length === 0) return [];
    const {
      market,
      contract,
      curve: { maturities },
    } = this.task;
    const request = {
      models: models.map(({ type, values }) => ({ type: type.definition.type, ...values })),
      market,
      contract: { ...contract, dates },
      maturities,
    };
    const grid = await priceGrid(request, parseOptions({ tolerance, signal: this.signal }), this.route);
    // A grid may be too short to yield by itself.
    await this.pace.advance(0);
    for (const { method, backend, warnings = [] } of grid.outcomes) {
      // Every grid lists the payoff's outcome, which runs on no back end.
      if (method !== "payoff") this.backends.add(backend);
      for (const warning of warnings) this.warningsByCode.set(warning.code, warning);
    }
    this.objection = Object.values(grid.errors).at(-1)?.message ?? this.objection;
    const spreads = grid.parSpread as Float64Array;
    return models.map((_, model) => spreads.subarray(model * maturities.length, (model + 1) * maturities.length));
  }
}
