import type { FitBackend } from "../../backends/backend.js";
import type { Horizon } from "../../market/market.js";
import { type TotalVol, totalVolOfTimeValue } from "../../market/total-vol.js";
import { Ledger, newCells } from "../../methods/ledger.js";
import type { Goal } from "../../methods/method.js";
import { findRevivals } from "../../methods/revivals.js";
import type { Slice } from "../../methods/slice.js";
import type { Integrand, PreparedModel } from "../../models/model.js";
import { ALLOWANCE } from "../../outputs/allowances.js";
import { emptyColumn } from "../../outputs/columns.js";
import { writeImpliedVols } from "../../outputs/implied-vols.js";
import { Ladder } from "../../scheduler/ladder.js";
import {
  cheapSeries,
  type Step,
  type Steps,
  stepsForRoughPrices,
  stepsForWings,
} from "../../scheduler/method-choice.js";
import { TIGHTEST_TOLERANCE } from "../../scheduler/options.js";
import type { Pace } from "../../scheduler/pace.js";
import type { Route } from "../../scheduler/routing.js";
import type { Warning } from "../../validation/errors.js";
import { onPricePlans } from "./borrowed-plans.js";
import { SlopeGoal } from "./slope-goal.js";
import { logVegaOf, type Surface } from "./surface.js";

/** A model, perhaps with its derivative along one direction. */
type Row = Pick<Slice, "model" | "derivative">;

export interface Derivative {
  model: PreparedModel;
  derivative: Integrand;
  /** The model's own, at every target. */
  vols: Float64Array;
}

/** How well vols and their derivatives are computed. */
export interface Effort {
  /** In vol. */
  accuracy: number;
  /** The derivatives need no bound, as they will only lead to where a careful search begins. */
  isExploring: boolean;
}

/** How much less accurate than a vol its derivative in a coordinate may be. */
const SLOPE_SLACK = 10;
/** Within reach of f32. */
const ROUGH_TOLERANCE = 2e-6;
/** A model's vega in a wing may be well under the market's. */
const VEGA_MARGIN = 8;

function slicesOf(rows: readonly Row[], { smiles, targets }: Surface): Slice[] {
  return rows.flatMap(({ model, derivative }, row) =>
    smiles.map(({ horizon, firstStrike, strikeCount }) => {
      return { model, derivative, horizon, firstStrike, strikeCount, firstCell: row * targets.length + firstStrike };
    }),
  );
}

function byRow(cells: Float64Array, { targets: { length } }: Surface): Float64Array[] {
  return Array.from({ length: cells.length / length }, (_, row) => cells.subarray(row * length, (row + 1) * length));
}

/** Gives the implied vols of many models of one type on a surface, and their derivatives, a batch at a time. */
export class SurfacePricer {
  private readonly ladder: Ladder;

  constructor(
    private readonly route: Route,
    private readonly pace: Pace,
  ) {
    this.ladder = new Ladder(route);
  }

  /** What has run so far. It is `gpu` only if no price or derivative came from the CPU. */
  get usage(): { backend: FitBackend; warnings: Warning[] } {
    const { stepsTaken } = this.ladder;
    const warnings = new Map(stepsTaken.flatMap((step) => step.warnings ?? []).map((each) => [each.code, each]));
    const isOnGpu = stepsTaken.length > 0 && stepsTaken.every(({ backend }) => backend === "gpu");
    return { backend: isOnGpu ? "gpu" : "cpu", warnings: [...warnings.values()] };
  }

  /** Good enough to rank starts. A price too small to be seen counts as the smallest that could be. */
  async roughVols(models: readonly PreparedModel[], surface: Surface): Promise<Float64Array[]> {
    const slices = await this.trustedSlices(models, surface);
    const { strikes, targets } = surface;
    const quantity = { order: 0, derived: false, tolerance: () => ROUGH_TOLERANCE, ownShare: 0 } as const;
    const prices = new Ledger(quantity, strikes, newCells(models.length * targets.length));
    await this.climb(slices, prices, stepsForRoughPrices, ROUGH_TOLERANCE);
    const vols = emptyColumn(models.length * targets.length);
    const found: TotalVol = { deviation: NaN, elasticity: NaN };
    for (const { horizon, firstStrike, strikeCount, firstCell } of slices) {
      for (let cell = firstCell, at = firstStrike; cell < firstCell + strikeCount; cell++, at++) {
        if (prices.isOpen(cell)) continue;
        const k = strikes.logStrike[at];
        totalVolOfTimeValue(k, Math.log(Math.max(prices.cells.price[cell], ROUGH_TOLERANCE)) - k / 2, found);
        vols[cell] = found.deviation / Math.sqrt(horizon.maturity);
      }
    }
    return byRow(vols, surface);
  }

  /** Each vol is within `accuracy` × (1 + vol), or is NaN. */
  async vols(models: readonly PreparedModel[], surface: Surface, accuracy: number): Promise<Float64Array[]> {
    const slices = await this.trustedSlices(models, surface);
    const vols = emptyColumn(models.length * surface.targets.length);
    const prices = await this.bySeries(slices, surface, vols.length, accuracy, cheapSeries);
    const solveWings = (open: readonly Slice[], goal: Goal): Promise<void> => this.byContours(open, goal);
    await writeImpliedVols(
      { slices, prices, tolerance: accuracy / ALLOWANCE, mayImprovePrices: false, solveWings },
      vols,
    );
    return byRow(vols, surface);
  }

  /** How fast each vol moves along each direction: the price's derivative over Black's vega. */
  async slopes(derivatives: readonly Derivative[], surface: Surface, effort: Effort): Promise<Float64Array[]> {
    const { targets, strikes } = surface;
    const accuracy = SLOPE_SLACK * effort.accuracy;
    const step = effort.isExploring ? { ...cheapSeries, method: onPricePlans } : cheapSeries;
    const logVegas = new Float64Array(derivatives.length * targets.length);
    byRow(logVegas, surface).forEach((row, index, rows) => {
      const { vols } = derivatives[index];
      row.set(
        vols === derivatives[index - 1]?.vols ? rows[index - 1] : vols.map((vol, i) => logVegaOf(targets[i], vol)),
      );
    });
    const slices = slicesOf(derivatives, surface);
    const ledger = await this.bySeries(slices, surface, logVegas.length, accuracy, step);
    const goal = new SlopeGoal(strikes, logVegas, accuracy);
    for (const slice of slices) goal.takeDerivatives(slice, ledger);
    await this.byContours(slices, goal);
    return byRow(goal.slopes, surface);
  }

  /** A user's model whose characteristic function revives gets no vols. */
  private async trustedSlices(models: readonly PreparedModel[], surface: Surface): Promise<Slice[]> {
    const rows = models.map((model) => ({ model }));
    const slices = slicesOf(rows, surface);
    if (!models[0]?.type.definition.isUsers) return slices;
    const reviving = await findRevivals(slices, await this.route.cpu());
    return slices.filter((slice) => !reviving.has(slice));
  }

  /** Each smile's tolerance is the price of `accuracy` in vol, at its far end. */
  private async bySeries(
    slices: Slice[],
    surface: Surface,
    cells: number,
    accuracy: number,
    step: Step<Ledger>,
  ): Promise<Ledger> {
    const { strikes, leastVegas, smiles } = surface;
    const tolerance = (horizon: Horizon): number =>
      Math.max((accuracy * (leastVegas.get(horizon) as number)) / VEGA_MARGIN, TIGHTEST_TOLERANCE);
    const derived = slices[0]?.derivative !== undefined;
    const ledger = new Ledger({ order: 0, derived, tolerance, ownShare: 0 }, strikes, newCells(cells));
    const loosest = smiles.reduce((most, { horizon }) => Math.max(most, tolerance(horizon)), 0);
    await this.climb(slices, ledger, () => [step], loosest);
    return ledger;
  }

  private byContours(slices: readonly Slice[], goal: Goal): Promise<void> {
    return this.climb(slices, goal, stepsForWings, goal.relativeTarget);
  }

  private async climb<G extends Goal>(
    slices: readonly Slice[],
    goal: G,
    steps: Steps<G>,
    tolerance: number,
  ): Promise<void> {
    await this.ladder.climb(slices, { goal, steps, tolerance, multiple: 1, afterJob: () => this.pace.advance(0) });
  }
}
