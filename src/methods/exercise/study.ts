import type { Backend } from "../../backends/backend.js";
import type { ExerciseTerms } from "../../contracts/exercise.js";
import { payoffOf } from "../../contracts/payoff.js";
import type { PreparedModel } from "../../models/model.js";
import { HOST_ROUNDING, type Ledger } from "../ledger.js";
import type { Slice } from "../slice.js";

/** A put of strike 1. */
export interface Put {
  model: PreparedModel;
  terms: ExerciseTerms;
}

/** A weighted sum of puts: one for a price, and a few bumped ones for a derivative. */
export interface Stencil {
  puts: readonly Put[];
  weights: readonly number[];
  /** The weights of a sum whose size bounds the stencil's own error. */
  checks: readonly number[];
  /** The most that it makes of any part of the value, over that part's size. 0 for a price. */
  elasticity: number;
}

/** 0 is the value, 1 is spot × its delta, and 2 is spot² × its gamma. */
export type SpotOrder = 0 | 1 | 2;

export interface Measure {
  order: SpotOrder;
  ledger: Ledger;
}

/** What is wanted of some slices with early exercise. One induction gives all its measures. */
export class ExerciseGoal {
  constructor(
    readonly measures: readonly Measure[],
    /** Windows are planned in 64 bits, whatever runs the inductions. */
    readonly planner: Backend,
    readonly stencilOf: (slice: Slice) => Stencil = unbumped,
  ) {}

  hasOpenCell(slice: Slice): boolean {
    return this.measures.some(({ ledger }) => ledger.hasOpenCell(slice));
  }
}

export function putOf({ model, exercise }: Slice): Put {
  return { model, terms: exercise as ExerciseTerms };
}

function unbumped(slice: Slice): Stencil {
  return { puts: [putOf(slice)], weights: [1], checks: [0], elasticity: 0 };
}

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
  /** The sum of the sizes of a stencil's weights, which multiplies any error that is not smooth in the bump. */
  readonly leverage: number;

  constructor(
    slices: readonly Slice[],
    readonly goal: ExerciseGoal,
  ) {
    let firstPoint = 0;
    for (const slice of slices.toSorted((a, b) => b.horizon.maturity - a.horizon.maturity)) {
      this.members.push({ slice, stencil: goal.stencilOf(slice), firstPoint });
      firstPoint += slice.strikeCount;
    }
    this.points = new Float64Array(firstPoint);
    const { logStrike } = goal.measures[0].ledger.strikes;
    const sign = this.put.terms.isCall ? 1 : -1;
    for (const { slice, firstPoint } of this.members) {
      for (let i = 0; i < slice.strikeCount; i++) this.points[firstPoint + i] = sign * logStrike[slice.firstStrike + i];
    }
    const sizes = this.members.map(({ stencil }) => stencil.weights.reduce((sum, weight) => sum + Math.abs(weight), 0));
    this.leverage = Math.max(...sizes);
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
function steadySpacing({ isAmerican, rate, dividendYield, times }: ExerciseTerms): string | undefined {
  if (isAmerican || typeof rate !== "number" || typeof dividendYield !== "number") return undefined;
  const last = times.length - 1;
  const spacing = last === 0 ? times[0] : (times[last] - times[0]) / last;
  const isSteady = times.every((time, date) => Math.abs(time - times[0] - date * spacing) <= 2 ** -49 * times[last]);
  return isSteady ? `${rate} ${dividendYield} ${spacing.toPrecision(13)}` : undefined;
}

/** Gathers slices of one model type that differ only in spot, strikes, and maturity at the same spacing. */
export function studiesOf(slices: readonly Slice[], goal: ExerciseGoal): Study[] {
  const termKeys = new Map<ExerciseTerms, string>();
  const filling = new Map<string, { slices: Slice[]; points: number }>();
  const groups: Slice[][] = [];
  for (const slice of slices) {
    const { model, terms } = putOf(slice);
    if (!termKeys.has(terms)) termKeys.set(terms, `${terms.isCall} ${steadySpacing(terms) ?? termKeys.size}`);
    const key = `${termKeys.get(terms)} ${Object.values(model.values)}`;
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
