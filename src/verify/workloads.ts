// The grids that both the benchmark and the page time. Each call draws fresh parameters, so nothing can be cached.

import type { Model } from "../models/catalogue.js";
import type { GridRequest } from "../scheduler/grid-request.js";

export const MARKET = { spot: 100, rate: 0.03, dividendYield: 0.01 };
export const PUT = { type: "european", right: "put" } as const;

export const between = (low: number, high: number): number => low + (high - low) * Math.random();
export const near = (value: number): number => value * between(0.8, 1.2);
export const listOf = <T>(length: number, make: (index: number) => T): T[] =>
  Array.from({ length }, (_, index) => make(index));
export const evenly = (low: number, high: number, count: number): number[] =>
  listOf(count, (i) => low + ((high - low) * i) / (count - 1));

export function heston(): Model {
  return { type: "heston", v0: near(0.04), kappa: near(1.5), theta: near(0.04), xi: near(0.5), rho: near(-0.7) };
}

export const europeanGrid = (models = 256): GridRequest => ({
  models: listOf(models, heston),
  market: MARKET,
  contract: PUT,
  maturities: evenly(0.1, 3, 32),
  strikes: evenly(60, 160, 128),
});

export const bermudanGrid = (models = 64): GridRequest => ({
  models: listOf(models, (): Model => ({ type: "nig", alpha: near(15), beta: near(-5), delta: near(0.5) })),
  market: { spot: 100, rate: 0.05, dividendYield: 0.02 },
  contract: { type: "bermudan", right: "put", dates: 50 },
  maturities: [1],
  strikes: evenly(60, 160, 128),
});

export const barrierGrid = (models = 64): GridRequest => ({
  ...bermudanGrid(models),
  contract: { type: "barrier", right: "put", knock: "out", lower: 80, dates: 252 },
  strikes: evenly(85, 160, 128),
});
