import type { BarrierGoal } from "../methods/barrier/leg.js";
import { valueGoal } from "../methods/barrier/value-goal.js";
import { InductionGoal } from "../methods/induction/goal.js";
import { cellsIn, type Slice } from "../methods/slice.js";
import { vegaDirection } from "../models/model.js";
import { SPREAD_ALLOWANCE } from "../outputs/allowances.js";
import { survivalGoal } from "../outputs/barrier/survival.js";
import { type OutputCells, TRAITS } from "../outputs/columns.js";
import { writeInductionGreeks } from "../outputs/induction/greeks.js";
import { type Means, type Pricing, progressOf } from "./group.js";
import { type Climb, PAYOFF_OUTCOME } from "./ladder.js";
import { stepsForBarrierChain, stepsForBarriers } from "./method-choice.js";

/** Prices the slices of a chunk of barriers, touches or CDS that have not expired. */
export class BarrierRun {
  constructor(
    private readonly pricing: Pricing,
    private readonly means: Means,
  ) {}

  /** Returns the slices that no method settled. */
  async findPrices(slices: readonly Slice[], { parSpread }: OutputCells): Promise<Slice[]> {
    const { pricing, means } = this;
    const { prices, tolerance, group } = pricing;
    const spreads =
      group.contract === "cds" ? parSpread && { column: parSpread, allowed: SPREAD_ALLOWANCE * tolerance } : undefined;
    const goal = valueGoal(new InductionGoal([{ order: 0, ledger: prices }], means.planner), spreads);
    const { open, outcome } = await this.solve(slices, goal, true, progressOf(pricing, means.settings));
    for (const slice of open) prices.fillUnreached(slice, outcome);
    return open;
  }

  /** `expired` lack only their survival curves. */
  async findOutputs(slices: readonly Slice[], expired: readonly Slice[], into: OutputCells): Promise<void> {
    const { prices, tolerance, pace } = this.pricing;
    const { planner } = this.means;
    const solve = async (some: readonly Slice[], goal: BarrierGoal): Promise<void> => {
      await this.solve(some, goal, false, () => pace.advance(0));
    };
    for (const { model, firstCell, strikeCount } of slices) {
      const traits = TRAITS.barrier | (vegaDirection(model) ? 0 : TRAITS.noVolatility);
      into.traits.fill(traits, firstCell, firstCell + strikeCount);
    }
    await writeInductionGreeks({
      slices,
      prices,
      tolerance,
      into,
      planner,
      breaks: pace,
      solve: (some, goal) => solve(some, valueGoal(goal)),
    });
    if (into.survival) await solve([...slices, ...expired], survivalGoal(into, tolerance, planner));
  }

  private solve(
    slices: readonly Slice[],
    goal: BarrierGoal,
    isPrice: boolean,
    afterJob: Climb<BarrierGoal>["afterJob"],
  ): Promise<{ open: Slice[]; outcome: number }> {
    const { group, tolerance } = this.pricing;
    const { ladder, settings } = this.means;
    // Sure cash needs no sweep, and is not reported as any method's.
    const swept = slices.filter((slice) => {
      const claims = goal.claimsOf(slice);
      if (claims.some(({ legs }) => legs.length > 0)) return true;
      for (const claim of claims) claim.deliver(new Map(), PAYOFF_OUTCOME);
      return false;
    });
    const steps = group.model.levy ? stepsForBarriers(settings.method, isPrice) : stepsForBarrierChain(isPrice);
    return ladder.climb(swept, {
      goal,
      steps,
      tolerance,
      multiple: group.cells / cellsIn(slices),
      isInduction: true,
      afterJob,
    });
  }
}
