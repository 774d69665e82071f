import { cashOf, gainOfCash, valueOfCash } from "../../contracts/barrier-cash.js";
import { putOf } from "../induction/goal.js";
import type { Slice } from "../slice.js";
import type { Estimate, Leg } from "./leg.js";

/** Where par spreads go. A cell stays NaN until its spread is within `allowed` × (1 + the spread). */
export interface Spreads {
  column: Float64Array;
  allowed: number;
}

const targetOf = ({ allowed }: Spreads, spread: number): number => (allowed * (1 + Math.abs(spread))) / (1 + allowed);

/** Gives a CDS's leg a second value: protection over annuity, de Innocentis's (122). */
export function withParSpread(leg: Leg, slice: Slice, spreads: Spreads): Leg {
  const { protection, annuity } = cashOf(putOf(slice).terms);
  const [protectionGain, annuityGain] = [gainOfCash(protection), gainOfCash(annuity)];
  // At worst, default comes on the first date.
  const annuityOf = (survival: Float64Array): number => Math.max(valueOfCash(annuity, survival), annuity.constant);
  const toleranceAt = (value: number): number =>
    Math.min(leg.tolerance, (spreads.allowed * value) / Math.max(protectionGain, annuityGain));
  return {
    ...leg,
    tolerance: toleranceAt((annuity.constant + annuityGain) / 2),
    leastTolerance: toleranceAt(annuity.constant),
    valuesOf: (survival, path) =>
      Float64Array.of(...leg.valuesOf(survival, path), valueOfCash(protection, survival) / annuityOf(survival)),
    gainOf: (index, survival, value) =>
      index === 0
        ? leg.gainOf(index, survival, value)
        : (protectionGain + Math.abs(value) * annuityGain) / annuityOf(survival),
    targetOf: (index, value) => (index === 0 ? leg.targetOf(index, value) : targetOf(spreads, value)),
  };
}

/** With no date left there is no estimate, and no protection. */
export function writeParSpread(
  estimate: Estimate | undefined,
  { firstCell, strikeCount }: Slice,
  spreads: Spreads,
): void {
  const [spread, error] = estimate ? [estimate.values[1], estimate.errors[1]] : [0, 0];
  if (error <= targetOf(spreads, spread)) spreads.column.fill(Math.max(spread, 0), firstCell, firstCell + strikeCount);
}
