import { readFileSync } from "node:fs";

export const HESTON = { type: "heston", v0: 0.04, kappa: 1.5, theta: 0.04, xi: 0.5, rho: -0.7 };
export const BLACK_SCHOLES = { type: "black-scholes", sigma: 0.2 };
export const MARKET = { spot: 100, rate: 0.03, dividendYield: 0.01 };
export const PUT = { type: "european", right: "put" };

export function trade(model = HESTON, contract = {}, market = MARKET) {
  return { model, market, contract: { ...PUT, strike: 100, maturity: 1, ...contract } };
}

export function gridRequest(changes = {}) {
  return { models: [HESTON], market: MARKET, contract: PUT, maturities: [0.5, 1], strikes: [90, 100, 110], ...changes };
}

export function evenly(first, last, count) {
  return Array.from({ length: count }, (_, i) => first + ((last - first) * i) / Math.max(count - 1, 1));
}

export function scaleOf({ market, contract }) {
  return ["digital", "touch", "cds"].includes(contract.type) ? 1 : Math.max(market.spot, contract.strike);
}

/** Trades with a reference `price`, perhaps `outputs`, and their uncertainties, or the pattern of an `error`, and a `source`. */
export function readCases(name) {
  return JSON.parse(readFileSync(new URL(`../cases/${name}.json`, import.meta.url), "utf8"));
}

export const NIG = { type: "nig", alpha: 15, beta: -5, delta: 0.5 };
export const DOWN_AND_OUT = { type: "barrier", right: "put", knock: "out", lower: 80, dates: 12 };
export const TOUCH = { type: "touch", lower: 85, dates: 12 };
export const CDS = { type: "cds", recovery: 0.4, barrier: 70, dates: 12 };

/** A barrier, a touch or a CDS: a year long and, if it has a strike, at 100. */
export function barrierTrade(terms, changes = {}, model = BLACK_SCHOLES, market = MARKET) {
  return { model, market, contract: { ...(terms.right && { strike: 100 }), maturity: 1, ...terms, ...changes } };
}
