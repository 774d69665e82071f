import type { DatedTerms } from "../../contracts/dated.js";
import { payoffOf } from "../../contracts/payoff.js";
import { totalOf } from "../../market/dividends.js";
import { Budget } from "../budget.js";
import { type InductionGoal, leverageOf, type Measure, type Put, putOf, type Stencil } from "../induction/goal.js";
import { HOST_ROUNDING } from "../ledger.js";
import type { Slice } from "../slice.js";
import { byStrike, mayGoSoon, rewardsAnyTime } from "./drops.js";

/** A slice within a study. Its strikes are the points from `firstPoint` on. */
export interface Member {
  slice: Slice;
  stencil: Stencil;
  firstPoint: number;
}

/** Slices that one induction serves, for each put of their stencils. Values are for a put of strike 1. */
export class Study {
  /** The longest first. */
  readonly members: Member[] = [];
  /** ln(spot / strike) of each point's put. */
  readonly points: Float64Array;
  readonly leverage: number;
  /** Whether it is the limit of Bermudans with ever more dates. */
  readonly isLimit: boolean;
  /** With dividends, the strike that all its points share. */
  readonly strike: number;
  /** Whether its dates must crowd early on. */
  readonly isCrowded: boolean;

  constructor(
    slices: readonly Slice[],
    readonly goal: InductionGoal,
  ) {
    let firstPoint = 0;
    for (const slice of slices.toSorted((a, b) => b.horizon.maturity - a.horizon.maturity)) {
      this.members.push({ slice, stencil: goal.stencilOf(slice), firstPoint });
      firstPoint += slice.strikeCount;
    }
    this.points = new Float64Array(firstPoint);
    const { strike, logStrike } = goal.measures[0].ledger.strikes;
    const sign = this.put.terms.isCall ? 1 : -1;
    for (const { slice, firstPoint } of this.members) {
      for (let i = 0; i < slice.strikeCount; i++) this.points[firstPoint + i] = sign * logStrike[slice.firstStrike + i];
    }
    this.leverage = Math.max(...this.members.map(({ stencil }) => leverageOf(stencil)));
    const [{ slice, stencil }, { terms }] = [this.members[0], this.put];
    this.strike = strike[slice.firstStrike];
    this.isLimit = terms.isAmerican && (!terms.drops || stencil.puts.some((put) => rewardsAnyTime(put.terms)));
    this.isCrowded = this.isLimit && !!terms.drops && this.points.some((x) => mayGoSoon(terms, this.strike, x));
  }

  get budget(): Budget {
    return Budget.of(this.members.map(({ slice }) => slice));
  }

  /** All the dividends, over the strike. */
  get paid(): number {
    return totalOf(this.put.terms.drops ?? []) / this.strike;
  }

  /** The longest, unbumped. */
  get put(): Put {
    return putOf(this.members[0].slice);
  }

  /** What a measure may be off by at any point. */
  toleranceOf({ ledger }: Measure): number {
    return ledger.quantity.tolerance(this.members[0].slice.horizon);
  }

  /** Hands the ledgers their values, in money. The arrays run through the points for each measure in turn. */
  deliver(values: Float64Array, errors: Float64Array, outcome: number): void {
    const { isCall, isAmerican } = this.put.terms;
    let at = 0;
    for (const { ledger } of this.goal.measures) {
      const isPrice = !ledger.quantity.derived;
      for (const { slice, firstPoint } of this.members) {
        const { spot } = slice.horizon;
        for (let i = 0; i < slice.strikeCount; i++, at++) {
          const strike = ledger.strikes.strike[slice.firstStrike + i];
          const unit = isCall ? spot : strike;
          // An American is worth at least its payoff, and scaling would leave it a roundoff from that.
          const payoff = -Math.expm1(this.points[firstPoint + i]);
          const isPayoff = isPrice && isAmerican && payoff > 0 && values[at] < payoff + 1e-15;
          const value = isPayoff ? payoffOf("american", isCall, spot, strike) : unit * values[at];
          ledger.offer(slice, i, value, unit * errors[at] + HOST_ROUNDING * Math.abs(value), outcome);
        }
      }
    }
  }
}

/** Bounds a study's memory, and the points that its every level reads. */
const MOST_POINTS = 2 ** 13;

/** The one spacing of a Bermudan's dates in a flat market, if it has one. Its first date may come sooner. */
export function steadySpacing({ isAmerican, rate, dividendYield, times, drops }: DatedTerms): string | undefined {
  if (isAmerican || drops || typeof rate !== "number" || typeof dividendYield !== "number") return undefined;
  const last = times.length - 1;
  const spacing = last === 0 ? times[0] : (times[last] - times[0]) / last;
  const isSteady = times.every((time, date) => Math.abs(time - times[0] - date * spacing) <= 2 ** -49 * times[last]);
  return isSteady ? `${rate} ${dividendYield} ${spacing.toPrecision(13)}` : undefined;
}

/** Gathers slices of one model type that differ only in spot, strikes, and maturity at the same spacing. With dividends, only in spot. */
export function studiesOf(slices: readonly Slice[], goal: InductionGoal): Study[] {
  const termKeys = new Map<DatedTerms, string>();
  const filling = new Map<string, { slices: Slice[]; points: number }>();
  const groups: Slice[][] = [];
  const ledgers = goal.measures.map(({ ledger }) => ledger);
  for (const slice of slices.flatMap((whole) => (whole.dated?.drops ? byStrike(whole, ledgers) : whole))) {
    const { model, terms } = putOf(slice);
    if (!termKeys.has(terms)) termKeys.set(terms, `${terms.isCall} ${steadySpacing(terms) ?? termKeys.size}`);
    const strike = terms.drops && ledgers[0].strikes.strike[slice.firstStrike];
    const key = `${termKeys.get(terms)} ${strike} ${Object.values(model.values)}`;
    let group = filling.get(key);
    if (!group || group.points + slice.strikeCount > MOST_POINTS) {
      group = { slices: [], points: 0 };
      filling.set(key, group);
      groups.push(group.slices);
    }
    group.slices.push(slice);
    group.points += slice.strikeCount;
  }
  return groups.map((group) => new Study(group, goal));
}
