// One American price at a time, in any market, and the bounds between which its volatility moves it.

import { logRatio } from "../../math/special.js";
import type { Rate } from "../curve.js";
import type { Estimate } from "./estimate.js";
import { priceOnLattice } from "./lattice.js";
import { type PutTerms, periodsOf, rewardsExercise } from "./period.js";
import { solvePut } from "./put.js";

export type PutMarket = Omit<PutTerms, "sigma">;

export interface AmericanOption {
  right: "call" | "put";
  spot: number;
  strike: number;
  maturity: number;
  rate: Rate;
  dividendYield: Rate;
}

/** The option is worth `scale` puts of strike 1. */
export interface UnitPut {
  market: PutMarket;
  logSpot: number;
  scale: number;
}

/** A call is the put with spot and strike exchanged, and rate and yield. */
export function unitPutOf({ right, spot, strike, maturity, rate, dividendYield }: AmericanOption): UnitPut {
  return right === "put"
    ? { market: { maturity, rate, dividendYield }, logSpot: logRatio(spot, strike), scale: strike }
    : { market: { maturity, rate: dividendYield, dividendYield: rate }, logSpot: logRatio(strike, spot), scale: spot };
}

export function termsOf({ maturity, rate, dividendYield }: PutMarket, sigma: number): PutTerms {
  return { sigma, maturity, rate, dividendYield };
}

export function isEverExercised(market: PutMarket): boolean {
  return periodsOf(termsOf(market, 1)).some(rewardsExercise);
}

/** The put's values with no volatility and with infinite volatility: the best time to exercise on each path. */
export function putBounds(market: PutMarket, logSpot: number): { floor: number; ceiling: number } {
  let [cash, asset] = [1, Math.exp(logSpot)];
  let [floor, ceiling] = [Math.max(-Math.expm1(logSpot), 0), 1];
  for (const { length, rate, dividendYield } of periodsOf(termsOf(market, 1)).reverse()) {
    const turn = Math.log((dividendYield * asset) / (rate * cash)) / (dividendYield - rate);
    if (turn > 0 && turn < length)
      floor = Math.max(floor, cash * Math.exp(-rate * turn) - asset * Math.exp(-dividendYield * turn));
    cash *= Math.exp(-rate * length);
    asset *= Math.exp(-dividendYield * length);
    [floor, ceiling] = [Math.max(floor, cash - asset), Math.max(ceiling, cash)];
  }
  return { floor, ceiling };
}

/** For a sigma above 0. */
export function pricePut(terms: PutTerms, logSpot: number, tolerance: number): Estimate {
  const price: Estimate = { value: NaN, error: NaN };
  const solved = solvePut(terms, tolerance);
  if (solved) solved.read(logSpot, 0, price);
  else priceOnLattice(terms, logSpot, tolerance, price);
  return price;
}
