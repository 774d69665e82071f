// What a workload is, and what they are drawn with.

import type { BasketResult, BasketTrade, Model, Pricer, Result, Trade } from "strikewave";

export const SAMPLES = 500;

export interface Sample {
  trade: Trade | BasketTrade;
  /** A fit gives only vols. */
  result: Result | BasketResult | { impliedVol: number };
}

export interface Priced {
  prices: number;
  /** Every price has converged, and no output is null; or the fit has reached the optimum. */
  isComplete(): boolean;
  /** Some of the trades, with what they got. */
  sample(): Sample[];
  /** Does the same work in many calls, and holds every price against this call's. */
  separately?(pricer: Pricer): Promise<Separately>;
}

export interface Separately {
  calls: number;
  milliseconds: number;
  /** The largest gap between two prices of a cell, as a share of the sum of their estimates. */
  disagreement: number;
}

/** Draws fresh parameters, and returns the call to time. */
export type Workload = (tolerance: number) => (pricer: Pricer) => Promise<Priced>;

export const MARKET = { spot: 100, rate: 0.03, dividendYield: 0.01 };
export const PUT = { type: "european", right: "put" } as const;

export const between = (low: number, high: number): number => low + (high - low) * Math.random();
export const anyIndex = (count: number): number => Math.floor(count * Math.random());
export const near = (value: number): number => value * between(0.8, 1.2);
export const listOf = <T>(length: number, make: (index: number) => T): T[] =>
  Array.from({ length }, (_, index) => make(index));
export const evenly = (low: number, high: number, count: number): number[] =>
  listOf(count, (i) => low + ((high - low) * i) / (count - 1));

export function heston(): Model {
  return { type: "heston", v0: near(0.04), kappa: near(1.5), theta: near(0.04), xi: near(0.5), rho: near(-0.7) };
}
