// What a workload is.

import type { BasketResult, BasketTrade, Pricer, Result, Trade } from "strikewave";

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

/** Draws fresh parameters, and returns the call to time. `scale` multiplies its size. */
export type Workload = (tolerance: number, scale: number) => (pricer: Pricer) => Promise<Priced>;

export const anyIndex = (count: number): number => Math.floor(count * Math.random());
