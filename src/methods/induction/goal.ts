import type { Backend } from "../../backends/backend.js";
import type { DatedTerms } from "../../contracts/dated.js";
import type { PreparedModel } from "../../models/model.js";
import type { Ledger } from "../ledger.js";
import type { Slice } from "../slice.js";

/** A put of strike 1. */
export interface Put {
  model: PreparedModel;
  terms: DatedTerms;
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

/** What is wanted of some slices with dated terms. */
export class InductionGoal {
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

export function putOf({ model, dated }: Slice): Put {
  return { model, terms: dated as DatedTerms };
}

function unbumped(slice: Slice): Stencil {
  return { puts: [putOf(slice)], weights: [1], checks: [0], elasticity: 0 };
}

/** What differentiates a transform, in powers of iu. A call is spot × put(ln(strike / spot)), so spot × its delta is spot × (put − put′). */
export function polynomialOf(order: SpotOrder, isCall: boolean): [constant: number, linear: number, quadratic: number] {
  if (order === 1) return isCall ? [1, -1, 0] : [0, 1, 0];
  return order === 0 ? [1, 0, 0] : [0, -1, 1];
}

/** The sum of the sizes of a stencil's weights, which multiplies any error that is not smooth in the bump. */
export function leverageOf({ weights }: Pick<Stencil, "weights">): number {
  return weights.reduce((sum, weight) => sum + Math.abs(weight), 0);
}
