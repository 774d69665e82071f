// Turns a slice into puts of strike 1, and their values back into the slice's.

import { maturityOf, putMarketOf } from "../../contracts/dated.js";
import { accrued } from "../../market/curve.js";
import { type InductionGoal, type Measure, type Put, polynomialOf, type Stencil } from "../induction/goal.js";
import type { Slice } from "../slice.js";
import { type Expansion, stepsOf, type Trial } from "./expansion.js";
import { type Frozen, freeze } from "./frozen.js";

/**
 * A Bermudan call is the put of the dual model. Parity gives any other call from the put that outlives a default,
 * since the expansion keeps the forward exact.
 */
function putBehind({ model, terms }: Put): Put {
  if (!terms.isCall || terms.times.length > 1) return { model, terms };
  return { model, terms: { ...terms, ...putMarketOf(true, terms), isCall: false, outlivesDefault: true } };
}

/** One slice, with every put of its stencil. They all go on one grid, so that its error is smooth in the bump. */
export class Study {
  readonly stencil: Stencil;
  readonly puts: readonly Put[];
  readonly models: readonly Frozen[];
  readonly isDigital: boolean;
  private readonly measures: readonly Measure[];

  constructor(
    readonly slice: Slice,
    goal: InductionGoal,
  ) {
    this.measures = goal.measures;
    this.stencil = goal.stencilOf(slice);
    this.puts = this.stencil.puts.map(putBehind);
    this.models = this.puts.map(({ model }) => freeze(model, slice.horizon.spot));
    this.isDigital = goal.measures[0].ledger.order === 1;
  }

  /** The least error that any measure allows, as a share of the scale. */
  get tolerance(): number {
    return Math.min(...this.measures.map(({ ledger }) => ledger.quantity.tolerance(this.slice.horizon)));
  }

  expansionOf(put: number, clearance: number): Expansion {
    const { terms } = this.puts[put];
    const { firstStrike, strikeCount } = this.slice;
    const own = this.measures[0].ledger.strikes.logStrike.subarray(firstStrike, firstStrike + strikeCount);
    return {
      model: this.models[put],
      clearance,
      isDual: terms.isCall,
      steps: stepsOf(terms),
      strikes: terms.isCall ? own.map((y) => -y) : own,
      derivatives: this.measures.map(({ order }) => polynomialOf(order, terms.isCall)),
    };
  }

  /** For each measure, a value at each strike in its ledger's units, from a trial of each put. */
  valuesOf(trials: readonly Trial[]): Float64Array[] {
    const { strikeCount } = this.slice;
    return this.measures.map((measure, which) => {
      const sums = new Float64Array(strikeCount);
      for (const [put, weight] of this.stencil.weights.entries()) {
        const fromPut = this.converterOf(put, measure);
        const { values } = trials[put];
        for (let index = 0; index < strikeCount; index++) {
          sums[index] += weight * fromPut(values[which * strikeCount + index], index);
        }
      }
      return sums;
    });
  }

  /** The largest change between two sets of values, as a share of the scale. NaN if either has one. */
  gapBetween(before: readonly Float64Array[], after: readonly Float64Array[]): number {
    let most = 0;
    for (const [which, { ledger }] of this.measures.entries()) {
      for (let index = 0; index < this.slice.strikeCount; index++) {
        most = Math.max(most, Math.abs(after[which][index] - before[which][index]) / ledger.scaleOf(this.slice, index));
      }
    }
    return most;
  }

  private converterOf(put: number, { order, ledger }: Measure): (value: number, index: number) => number {
    const { horizon, firstStrike } = this.slice;
    const { terms } = this.puts[put];
    const strikeAt = (index: number): number => ledger.strikes.strike[firstStrike + index];
    if (terms.isCall) return (value) => horizon.spot * value;
    if (!this.stencil.puts[put].terms.isCall) return (value, index) => (this.isDigital ? 1 : strikeAt(index)) * value;
    const cash = order === 0 ? Math.exp(-accrued(terms.rate, maturityOf(terms))) : 0;
    const asset = order === 2 ? 0 : horizon.spot * Math.exp(-accrued(terms.dividendYield, maturityOf(terms)));
    return this.isDigital ? (value) => cash - value : (value, index) => asset + strikeAt(index) * (value - cash);
  }
}
