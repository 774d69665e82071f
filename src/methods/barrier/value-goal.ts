// A barrier's value, or a Greek, as a European, a knock-out and some cash.

import { settledPaymentOf } from "../../contracts/barrier.js";
import { cashOf, gainOfCash, valueOfCash } from "../../contracts/barrier-cash.js";
import { type Barrier, maturityOf } from "../../contracts/dated.js";
import { accrued } from "../../market/curve.js";
import { type InductionGoal, leverageOf, type Measure, type Stencil } from "../induction/goal.js";
import { HOST_ROUNDING } from "../ledger.js";
import type { Slice } from "../slice.js";
import type { BarrierGoal, Claim, Estimate, Leg, Path } from "./leg.js";
import { type Spreads, withParSpread, writeParSpread } from "./par-spread.js";
import { defaultPath, europeanPath, knockOutPath, survivalPath } from "./paths.js";

/** One measure of one slice, whose tolerance is split among `count` legs. */
interface Whole extends Measure {
  slice: Slice;
  stencil: Stencil;
  count: number;
}

/** Legs may cancel, so only one that stands alone may count on its own size. */
function targetOf({ ledger, slice, count }: Whole, scale: number, value: number): number {
  const { quantity } = ledger;
  return (quantity.tolerance(slice.horizon) * scale) / count + (count === 1 ? quantity.ownShare * Math.abs(value) : 0);
}

function optionLeg(whole: Whole, amount: number, paths: Path[], endsUnwatched: boolean): Leg {
  const { slice, ledger, order, stencil } = whole;
  const { firstStrike, strikeCount, horizon } = slice;
  const own = (column: Float64Array): Float64Array => column.subarray(firstStrike, firstStrike + strikeCount);
  const [strikes, scales, logStrikes] = [
    own(ledger.strikes.strike),
    own(ledger.strikes.scale),
    own(ledger.strikes.logStrike),
  ];
  const { isCall } = paths[0].terms;
  const discounts = paths.map(({ terms }) => Math.exp(-accrued(terms.rate, maturityOf(terms))));
  const unitOf = (index: number): number => (isCall ? horizon.spot : strikes[index]);
  return {
    ...stencil,
    paths,
    order,
    logStrikes: isCall ? logStrikes.map((x) => -x) : logStrikes,
    endsUnwatched,
    tolerance: targetOf(whole, 1, 0) / Math.max(discounts[0], 1),
    valuesOf: (readings, path) => readings.map((put, index) => amount * unitOf(index) * discounts[path] * put),
    gainOf: (index) => unitOf(index) * discounts[0],
    targetOf: (index, value) => targetOf(whole, scales[index], value),
  };
}

function leastScaleOf({ slice, ledger }: Whole): number {
  return Math.min(...ledger.strikes.scale.subarray(slice.firstStrike, slice.firstStrike + slice.strikeCount));
}

/** Its one value serves every strike. */
function cashLeg(whole: Whole): Leg {
  const { slice, order, stencil } = whole;
  const nets = stencil.puts.map(({ terms }) => cashOf(terms).net);
  const scale = leastScaleOf(whole);
  const gain = gainOfCash(nets[0]);
  return {
    ...stencil,
    paths: stencil.puts.map((put) => survivalPath(put, slice.horizon.spot)),
    order,
    endsUnwatched: false,
    tolerance: targetOf(whole, scale, 0) / Math.max(gain, scale),
    valuesOf: (survival, path) =>
      Float64Array.of(valueOfCash(order === 0 ? nets[path] : { ...nets[path], constant: 0 }, survival)),
    gainOf: () => gain,
    targetOf: (_index, value) => targetOf(whole, scale, value),
  };
}

/** Cash for never touching is counted above even on the paths that default, so this takes it back. */
function defaultLeg(whole: Whole, cash: number): Leg {
  const { slice, order, stencil } = whole;
  const scale = leastScaleOf(whole);
  const paths = stencil.puts.map((put) => defaultPath(put, slice.horizon.spot));
  const amounts = paths.map(({ terms }) => cash * Math.exp(-accrued(terms.rate, maturityOf(terms))));
  const { watched } = paths[0].terms.barrier as Barrier;
  return {
    ...stencil,
    paths,
    order,
    reading: "defaults",
    endsUnwatched: watched < paths[0].terms.times.length,
    tolerance: targetOf(whole, scale, 0) / Math.max(amounts[0], scale),
    valuesOf: ([chance], path) => new Float64Array(slice.strikeCount).fill(-amounts[path] * chance),
    gainOf: () => amounts[0],
    targetOf: (_index, value) => targetOf(whole, scale, value),
  };
}

/** The value of cash that no date can change. */
function sureCash({ stencil, order }: Whole): Estimate {
  const constants = stencil.puts.map(({ terms }) => (order === 0 ? cashOf(terms).net.constant : 0));
  const sumWith = (weights: readonly number[]): number =>
    weights.reduce((sum, weight, put) => sum + weight * constants[put], 0);
  const error = Math.abs(sumWith(stencil.checks)) + Number.EPSILON * leverageOf(stencil) * Math.abs(constants[0]);
  return { values: Float64Array.of(sumWith(stencil.weights)), errors: Float64Array.of(error) };
}

function claimOf(slice: Slice, stencil: Stencil, measure: Measure, spreads: Spreads | undefined): Claim {
  const { terms } = stencil.puts[0];
  const barrier = terms.barrier as Barrier;
  const settled = settledPaymentOf(barrier);
  const europeans = (settled ?? barrier.ifTouched).options;
  const knockOuts = settled ? 0 : barrier.ifUntouched.options - europeans;
  const hasRiskyCash = !settled && (spreads !== undefined || gainOfCash(cashOf(terms).net) > 0);
  const isLostOnDefault = slice.model.type.definition.local && !terms.outlivesDefault && !barrier.wasTouched;
  const atRisk = isLostOnDefault ? barrier.ifUntouched.cash : 0;
  const count = europeans + Math.abs(knockOuts) + Number(hasRiskyCash) + Number(atRisk > 0);
  const whole = { ...measure, slice, stencil, count };

  const options: Leg[] = [];
  if (europeans !== 0) {
    const paths = stencil.puts.map((put) => europeanPath(put, slice.horizon.spot));
    options.push(optionLeg(whole, europeans, paths, false));
  }
  if (knockOuts !== 0) {
    const paths = stencil.puts.map((put) => knockOutPath(put, slice.horizon.spot));
    options.push(optionLeg(whole, knockOuts, paths, barrier.watched < terms.times.length));
  }
  if (atRisk > 0) options.push(defaultLeg(whole, atRisk));
  let cash = hasRiskyCash ? cashLeg(whole) : undefined;
  if (cash && spreads) cash = withParSpread(cash, slice, spreads);

  return {
    legs: cash ? [...options, cash] : options,
    deliver(estimates, outcome) {
      const estimateOf = (leg: Leg): Estimate => estimates.get(leg) as Estimate;
      const [ofCash, ofOptions] = [cash ? estimateOf(cash) : sureCash(whole), options.map(estimateOf)];
      if (spreads) writeParSpread(cash && ofCash, slice, spreads);
      for (let index = 0; index < slice.strikeCount; index++) {
        let value = ofCash.values[0];
        let error = ofCash.errors[0] + HOST_ROUNDING * Math.abs(value);
        for (const { values, errors } of ofOptions) {
          value += values[index];
          error += errors[index] + HOST_ROUNDING * Math.abs(values[index]);
        }
        measure.ledger.offer(slice, index, value, error, outcome);
      }
    },
  };
}

/** With `spreads`, a CDS's par spread comes from the sweep that prices it. */
export function valueGoal(goal: InductionGoal, spreads?: Spreads): BarrierGoal {
  const isOpen = (slice: Slice, { ledger }: Measure): boolean =>
    ledger.hasOpenCell(slice) || Number.isNaN(spreads?.column[slice.firstCell]);
  return {
    planner: goal.planner,
    hasOpenCell: (slice) => goal.measures.some((measure) => isOpen(slice, measure)),
    claimsOf(slice) {
      const stencil = goal.stencilOf(slice);
      return goal.measures
        .filter((measure) => isOpen(slice, measure))
        .map((open) => claimOf(slice, stencil, open, spreads));
    },
  };
}
