import { hasBarrier, isExercisable } from "../contracts/contract.js";
import { mapping } from "../math/stepwise.js";
import { inBatches } from "../methods/batches.js";
import { openAccounts } from "../methods/budget.js";
import { writePayoffs } from "../methods/expiry.js";
import { type Cells, Ledger, newCells } from "../methods/ledger.js";
import { findRevivals } from "../methods/revivals.js";
import { cellsIn, type Slice, type StrikeTable } from "../methods/slice.js";
import { orderOf } from "../methods/transform.js";
import { emptyColumn, newOutputCells } from "../outputs/columns.js";
import { writeOutputs } from "../outputs/outputs.js";
import type { Priced } from "../outputs/priced.js";
import type { Warning } from "../validation/errors.js";
import { BarrierRun } from "./barrier-run.js";
import { ExerciseRun } from "./exercise-run.js";
import { type Group, type Pricing, progressOf } from "./group.js";
import { Ladder, PAYOFF_OUTCOME } from "./ladder.js";
import { cheapSeries, routeOf, type Steps, stepsForGreeks, stepsForPrices, stepsForWings } from "./method-choice.js";
import { type Settings, toleranceFor } from "./options.js";
import { Pace } from "./pace.js";
import type { PricedCells } from "./result.js";
import type { Route } from "./routing.js";

const MOST_SLICES = 2 ** 15;
/** Each transform behind a Greek has a ledger of this many cells. */
const MOST_CELLS_WITH_OUTPUTS = 2 ** 18;
/** Of a chunk's slices with dated terms, all told. The host goes over them between two jobs. */
const MOST_DATES_AND_STRIKES = 2 ** 20;
const CONVERGED_PAYOFF = PAYOFF_OUTCOME + 1;
const NEEDS_ENVELOPE: Warning = {
  code: "needs-envelope",
  message:
    "This model's characteristic function revives, so only the price's bounds are known. Give defineModel an envelope.",
};

function costsOf({ strikeCount, dated }: Slice): number[] {
  return [1, strikeCount, dated ? dated.times.length + strikeCount : 0];
}

/** One call's pricing: cuts each group into chunks, and fills their cells. */
export class Run {
  readonly cells: PricedCells;
  allConverged = true;
  private readonly ladder: Ladder;
  /** The same columns in an object of fixed shape, which keeps the ledger's loops optimised from call to call. */
  private readonly priceCells: Cells;

  constructor(
    cellCount: number,
    private readonly strikes: StrikeTable,
    private readonly settings: Settings,
    private readonly route: Route,
    hasSpreads = false,
  ) {
    this.ladder = new Ladder(routeOf(settings.method, route));
    const { outcomes } = this.ladder;
    this.priceCells = newCells(cellCount);
    this.cells = {
      ...this.priceCells,
      scale: strikes.scale,
      outcomes,
      ...newOutputCells(settings.outputs, cellCount, strikes.strike),
      ...(hasSpreads && { parSpread: emptyColumn(cellCount) }),
    };
  }

  /** A call that prices more than these groups gives its own pace. */
  async price(
    groups: readonly Group[],
    pace: Pace = new Pace(
      this.settings,
      groups.reduce((sum, { cells }) => sum + cells, 0),
    ),
  ): Promise<void> {
    const { outputs, signal } = this.settings;
    signal?.throwIfAborted();
    const limits = [MOST_SLICES, outputs.length > 0 ? MOST_CELLS_WITH_OUTPUTS : Infinity, MOST_DATES_AND_STRIKES];
    for (const group of groups) {
      const tolerance = toleranceFor(this.settings, group.contract, group.model.type, group.hasDrops);
      const quantity = { order: orderOf(group.contract), derived: false, tolerance: () => tolerance, ownShare: 0 };
      const prices = new Ledger(quantity, this.strikes, this.priceCells);
      for (const chunk of inBatches(group.slices, limits, costsOf)) {
        const doneAfter = pace.done + cellsIn(chunk);
        const trusted = await this.setAsideRevivals(chunk, prices);
        const doubtful = await this.fill(trusted, { group, prices, tolerance, pace });
        if (doubtful.some((slice) => prices.hasOpenCell(slice))) this.allConverged = false;
        await pace.advance(doneAfter - pace.done);
      }
    }
    if (outputs.length > 0) this.ladder.warnOfOutputs();
  }

  /** Returns the rest. */
  private async setAsideRevivals(chunk: Slice[], prices: Ledger): Promise<Slice[]> {
    if (!chunk[0].model.type.definition.isUsers) return chunk;
    const reviving = await findRevivals(chunk, await this.route.cpu());
    for (const slice of reviving) {
      prices.fillUnreached(
        slice,
        this.ladder.indexOf({ method: "bounds", backend: "cpu", precision: "f64", warnings: [NEEDS_ENVELOPE] }),
      );
      if (prices.hasOpenCell(slice)) this.allConverged = false;
    }
    return chunk.filter((slice) => !reviving.has(slice));
  }

  /** Fills a chunk's cells, and returns the slices that may still have an open one. */
  private async fill(chunk: Slice[], pricing: Pricing): Promise<readonly Slice[]> {
    const { settings, ladder, route, cells } = this;
    const { group } = pricing;
    for (const slice of chunk) {
      if (slice.horizon.maturity === 0) writePayoffs(slice, group.contract, this.strikes, cells, CONVERGED_PAYOFF);
    }
    const means = chunk[0]?.dated && { settings, ladder, route, planner: await route.cpu() };
    if (means) openAccounts(chunk);
    if (means && hasBarrier(group.contract)) return this.fillBarriers(chunk, pricing, new BarrierRun(pricing, means));
    const early = means && new ExerciseRun(pricing, means);
    const isTaken = early && (await pricing.pace.through(mapping(chunk, (slice) => early.takes(slice))));
    const inducted = isTaken ? chunk.filter((_, index) => isTaken[index]) : [];
    const plain = isTaken ? chunk.filter((_, index) => !isTaken[index]) : chunk;
    const open = [...(await this.findPrices(plain, pricing)), ...((await early?.findPrices(inducted)) ?? [])];
    if (settings.outputs.length === 0) return open;

    if (early && (isExercisable(group.contract) || group.model.local || group.hasDrops)) {
      await this.findOutputs(plain, pricing);
      await early.findOutputs(inducted, plain, cells);
    } else await this.findOutputs(chunk, pricing);
    // The work behind implied vols may have revised some prices.
    return chunk;
  }

  private async fillBarriers(chunk: Slice[], pricing: Pricing, run: BarrierRun): Promise<readonly Slice[]> {
    const [live, expired] = [true, false].map((isLive) =>
      chunk.filter(({ horizon }) => horizon.maturity > 0 === isLive),
    );
    const open = await run.findPrices(live, this.cells);
    if (this.settings.outputs.length > 0) {
      await this.findOutputs(expired, pricing);
      await run.findOutputs(live, expired, this.cells);
    }
    return open;
  }

  /** Returns the slices that no method settled. */
  private async findPrices(chunk: Slice[], pricing: Pricing): Promise<Slice[]> {
    const { group, prices, tolerance } = pricing;
    const { open, outcome } = await this.ladder.climb(chunk, {
      goal: prices,
      steps: stepsForPrices(this.settings.method.name, this.route),
      tolerance,
      multiple: group.cells / cellsIn(chunk),
      afterJob: progressOf(pricing, this.settings),
    });
    for (const slice of open) prices.fillUnreached(slice, outcome);
    return open;
  }

  private findOutputs(chunk: Slice[], { group, prices, tolerance, pace }: Pricing): Promise<void> {
    const { method } = this.settings;
    const shared = { multiple: group.cells / cellsIn(chunk), afterJob: () => pace.advance(0) };
    const solveBy =
      (steps: Steps<Ledger>): Priced["solve"] =>
      async (slices, goal) => {
        const loosest = slices.reduce((most, { horizon }) => Math.max(most, goal.quantity.tolerance(horizon)), 0);
        await this.ladder.climb(slices, { ...shared, goal, steps, tolerance: loosest });
      };
    return writeOutputs({
      slices: chunk,
      prices,
      tolerance,
      into: this.cells,
      mayImprovePrices: method.name === "auto" || method.name === "sinh",
      solve: solveBy(stepsForGreeks(method.name, this.route)),
      // A GPU alone has too few digits for it.
      solveSharply: method.name === "auto" && this.route.choice !== "gpu" ? solveBy(() => [cheapSeries]) : undefined,
      solveWings: async (slices, goal) => {
        await this.ladder.climb(slices, { ...shared, goal, steps: stepsForWings, tolerance: goal.relativeTarget });
      },
    });
  }
}
