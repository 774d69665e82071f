// A barrier's cash is linear in the chances of surviving its dates.

import { accrued, annuityBetween } from "../market/curve.js";
import { settledPaymentOf } from "./barrier.js";
import { type Barrier, type DatedTerms, maturityOf, putMarketOf } from "./dated.js";

/** `constant` + Σ `weights[date]` × the chance of surviving that date. */
interface LinearCash {
  constant: number;
  weights: Float64Array;
}

interface BarrierCash {
  /** Today's value of all of it. */
  net: LinearCash;
  /** Of what is paid at the touch, and of 1 a year until then. */
  protection: LinearCash;
  annuity: LinearCash;
  /** The least and the most that `net` can be. */
  floor: number;
  ceiling: number;
}

export function valueOfCash({ constant, weights }: LinearCash, survival: ArrayLike<number>): number {
  return weights.reduce((sum, weight, date) => sum + weight * survival[date], constant);
}

/** What an error of 1 in every chance may cost. */
export function gainOfCash({ weights }: LinearCash): number {
  return weights.reduce((sum, weight) => sum + Math.abs(weight), 0);
}

/** A path's value changes by one weight for each date that it survives. */
function rangeOf({ constant, weights }: LinearCash): Pick<BarrierCash, "floor" | "ceiling"> {
  let [value, floor, ceiling] = [constant, constant, constant];
  for (const weight of weights) {
    value += weight;
    floor = Math.min(floor, value);
    ceiling = Math.max(ceiling, value);
  }
  return { floor, ceiling };
}

function computeCash(terms: DatedTerms): BarrierCash {
  const { times, isCall } = terms;
  const barrier = terms.barrier as Barrier;
  const { ifTouched, ifUntouched, cashAtTouch, premium } = barrier;
  const { rate } = putMarketOf(isCall, terms);
  const settled = settledPaymentOf(barrier);
  const watched = settled ? 0 : barrier.watched;
  const paidAt = (date: number): number => (date < watched ? cashAtTouch * Math.exp(-accrued(rate, times[date])) : 0);
  const flowBefore = (date: number): number =>
    annuityBetween(rate, times[date - 1] ?? 0, times[date] ?? times[date - 1]);
  const linear = (constant: number, weightAt: (date: number) => number): LinearCash => ({
    constant,
    weights: Float64Array.from({ length: watched }, (_, date) => weightAt(date)),
  });

  const protection = linear(paidAt(0), (date) => paidAt(date + 1) - paidAt(date));
  const annuity = linear(flowBefore(0), (date) => flowBefore(date + 1));
  const discount = Math.exp(-accrued(rate, maturityOf(terms)));
  const spared = discount * (ifUntouched.cash - ifTouched.cash);
  const net = linear(
    discount * (settled ?? ifTouched).cash + protection.constant - premium * annuity.constant,
    (date) => (date === watched - 1 ? spared : 0) + protection.weights[date] - premium * annuity.weights[date],
  );
  return { net, protection, annuity, ...rangeOf(net) };
}

/** A grid's models share their terms. */
const known = new WeakMap<DatedTerms, BarrierCash>();

export function cashOf(terms: DatedTerms): BarrierCash {
  const cash = known.get(terms) ?? computeCash(terms);
  known.set(terms, cash);
  return cash;
}

/** The no-arbitrage bounds, from those of the European. */
export function barrierBoundsOf(
  terms: DatedTerms,
  european: { floor: number; ceiling: number },
): { floor: number; ceiling: number } {
  const barrier = terms.barrier as Barrier;
  const { floor, ceiling } = cashOf(terms);
  const sure = settledPaymentOf(barrier)?.options;
  const most = sure ?? Math.max(barrier.ifTouched.options, barrier.ifUntouched.options);
  return { floor: floor + (sure ?? 0) * european.floor, ceiling: ceiling + most * european.ceiling };
}
