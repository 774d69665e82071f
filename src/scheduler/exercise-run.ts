import { isExercisable } from "../contracts/contract.js";
import { Budget } from "../methods/budget.js";
import { findBoundary, type PutBoundary } from "../methods/exercise/boundary.js";
import {
  boundaryByFixedPoint,
  FIXED_POINT,
  solveByFixedPoint,
  suitsFixedPoint,
} from "../methods/exercise/fixed-point.js";
import { type InductionName, schemeOf } from "../methods/exercise/inductions.js";
import { mayExerciseEarly } from "../methods/exercise/schedule.js";
import { InductionGoal, putOf } from "../methods/induction/goal.js";
import { cellsIn, type Slice } from "../methods/slice.js";
import type { OutputCells } from "../outputs/columns.js";
import { withholdBoundaries, writeBoundaries } from "../outputs/exercise/boundaries.js";
import { withholdBermudanVols, writeExerciseOutputs } from "../outputs/exercise/outputs.js";
import { type Means, type Pricing, progressOf } from "./group.js";
import type { Climb } from "./ladder.js";
import { INDUCTIONS, stepsForChain, stepsForDrops, stepsForExercise } from "./method-choice.js";

/** Prices the slices of a chunk that have terms of exercise. */
export class ExerciseRun {
  constructor(
    private readonly pricing: Pricing,
    private readonly means: Means,
  ) {}

  /** Left to itself, it leaves a right that would never be used to the faster methods for Europeans. */
  takes(slice: Slice): boolean {
    if (slice.horizon.maturity === 0) return false;
    if (this.pricing.group.model.local || this.pricing.group.hasDrops) return true;
    return this.means.settings.method.name !== "auto" || mayExerciseEarly(putOf(slice).terms);
  }

  /** Returns the slices that no method settled. */
  async findPrices(slices: readonly Slice[]): Promise<Slice[]> {
    const { pricing, means } = this;
    const goal = new InductionGoal([{ order: 0, ledger: pricing.prices }], means.planner);
    const { open, outcome } = await this.solve(slices, goal, progressOf(pricing, means.settings));
    for (const slice of open) pricing.prices.fillUnreached(slice, outcome);
    return open;
  }

  /** `plain` are those that it did not take, which lack only their boundaries. */
  async findOutputs(slices: readonly Slice[], plain: readonly Slice[], into: OutputCells): Promise<void> {
    const { group, prices, tolerance, pace } = this.pricing;
    const solve = async (some: readonly Slice[], goal: InductionGoal): Promise<void> => {
      await this.solve(some, goal, () => pace.advance(0));
    };
    const { planner } = this.means;
    await writeExerciseOutputs({ slices, prices, tolerance, into, planner, breaks: pace, solve }, group.contract);
    if (group.contract === "bermudan") withholdBermudanVols(plain, into);
    if (!isExercisable(group.contract)) return;
    if (group.model.levy && !group.hasDrops)
      await writeBoundaries([...slices, ...plain], into, (slice) => this.boundaryOf(slice));
    else withholdBoundaries([...slices, ...plain], into);
  }

  private async solve(
    slices: readonly Slice[],
    goal: InductionGoal,
    afterJob: Climb<InductionGoal>["afterJob"],
  ): Promise<{ open: Slice[]; outcome: number }> {
    const { group, prices, tolerance } = this.pricing;
    const { ladder, settings } = this.means;
    const stepsFor = group.model.levy ? stepsForExercise : stepsForChain;
    const isPrice = goal.measures[0].ledger === prices;
    const steps = group.hasDrops
      ? stepsForDrops(settings.method, group.contract, isPrice)
      : stepsFor(settings.method, isPrice);
    const multiple = group.cells / cellsIn(slices);
    let first = 0;
    if (this.triesFixedPoint && slices.some((slice) => suitsFixedPoint(putOf(slice)))) {
      first = ladder.indexOf({ method: FIXED_POINT, backend: "cpu", precision: "f64" });
      await solveByFixedPoint(slices, goal, first, afterJob);
    }
    const { open, outcome } = await ladder.climb(slices, {
      goal,
      steps,
      tolerance,
      multiple,
      isInduction: true,
      afterJob,
    });
    return { open, outcome: outcome || first };
  }

  /** It is far faster than any induction, but runs only on the host. */
  private get triesFixedPoint(): boolean {
    const { settings, route } = this.means;
    return route.choice !== "gpu" && ["auto", FIXED_POINT].includes(settings.method.name);
  }

  /** On the most accurate back end: a boundary is off by the price's error over a small slope. */
  private async boundaryOf(slice: Slice): Promise<PutBoundary | undefined> {
    const put = putOf(slice);
    const { route, planner, settings } = this.means;
    const { tolerance, pace } = this.pricing;
    const { name, discretisation } = settings.method;
    await pace.takeIfDue();
    const direct = this.triesFixedPoint ? boundaryByFixedPoint(put, tolerance) : undefined;
    if (direct) return direct;
    const placement = await route.tiers[route.tiers.length - 1]({ slices: 1, cells: 1 }, tolerance);
    const scheme = schemeOf(INDUCTIONS.includes(name) ? (name as InductionName) : "cos", discretisation);
    return findBoundary(put, {
      backend: placement?.backend ?? planner,
      planner,
      scheme,
      tolerance,
      budget: Budget.of([slice]),
      afterJob: () => pace.advance(0),
    });
  }
}
