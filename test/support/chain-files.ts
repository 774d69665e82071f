// One made-up chain, which the tests write out in many layouts.

import { expect } from "vitest";
import { readChain } from "../../src/chains/read-chain.js";
import { StrikewaveError } from "../../src/validation/errors.js";
import { black } from "./formulas.js";

export const SPOT = 1250;
export const DATE = "2024-05-03";
export const STRIKES = [1100, 1150, 1200, 1250, 1300, 1350, 1400];
export const YIELD = 0.015;
const DAY = 86_400_000;

function expiryOf(expiry, rate) {
  const days = (Date.parse(expiry) - Date.parse(DATE)) / DAY;
  const maturity = days / 365;
  const forward = SPOT * Math.exp((rate - YIELD) * maturity);
  return { expiry, days, maturity, forward, discount: Math.exp(-rate * maturity) };
}

export const EXPIRIES = [expiryOf("2024-06-21", 0.05), expiryOf("2024-09-20", 0.045), expiryOf("2025-06-20", 0.035)];

export function optionOf(terms, strike, right) {
  const vol = 0.3 - (strike - SPOT) / 5000;
  const mid = terms.discount * black({ type: "european", right, strike }, terms.forward, vol ** 2 * terms.maturity);
  const letter = right[0].toUpperCase();
  const occ = `XYZ${terms.expiry.replaceAll("-", "").slice(2)}${letter}${String(strike * 1000).padStart(8, "0")}`;
  return { ...terms, strike, right, letter, occ, vol, mid, bid: mid - 0.25, ask: mid + 0.25 };
}

/** In the order of a chain's quotes. */
export const OPTIONS = EXPIRIES.flatMap((terms) =>
  STRIKES.flatMap((strike) => ["call", "put"].map((right) => optionOf(terms, strike, right))),
);
export const PAIRS = OPTIONS.filter((_, index) => index % 2 === 0).map((call, index) => [call, OPTIONS[2 * index + 1]]);

const MONTHS = "Jan Feb Mar Apr May Jun Jul Aug Sep Oct Nov Dec".split(" ");

/** Spells an ISO date by a pattern of YYYY, YY, MMM, MM and DD. */
export function spelt(date, pattern) {
  const [year, month, day] = date.split("-");
  const parts = { YYYY: year, YY: year.slice(2), MMM: MONTHS[month - 1], MM: month, DD: day };
  return pattern.replace(/YYYY|YY|MMM|MM|DD/g, (part) => parts[part]);
}

export const lines = (...rows) => `${rows.flat().join("\n")}\n`;
export const listOf = (header, row, options = OPTIONS) => lines(header, options.map(row));
export const pairsOf = (header, row, pairs = PAIRS) => listOf(header, ([call, put]) => row(call, put), pairs);

export const PLAIN_HEADER = "date,expiry,strike,type,bid,ask";
export const plainRow = (o) => `${DATE},${o.expiry},${o.strike},${o.right},${o.bid},${o.ask}`;
export const PLAIN = listOf(PLAIN_HEADER, plainRow);
export const IN_CENTS = listOf(PLAIN_HEADER, (o) => plainRow({ ...o, bid: o.bid.toFixed(2), ask: o.ask.toFixed(2) }));

/** Holds a chain to these options: their terms, their forwards and discounts, and the keys named. */
export function expectOptions(chain, keys = ["bid", "ask"], options = OPTIONS) {
  const terms = ({ right, strike }) => `${right} ${strike}`;
  expect(chain.quotes.map(terms)).toEqual(options.map(terms));
  chain.quotes.forEach((quote, index) => {
    const option = { ...options[index], price: options[index].mid, impliedVol: options[index].vol };
    for (const key of ["maturity", "forward", "discount", ...keys]) {
      expect(quote[key] / option[key], `${key} of ${option.occ}`).toBeCloseTo(1, 9);
    }
  });
}

export const codesOf = (chain) => (chain.warnings ?? []).map(({ code }) => code);

/** The one line with which the file is refused. */
export async function refusalOf(source, options = {}) {
  const error = await readChain(source, { name: "quotes.csv", ...options }).catch((error) => error);
  expect(error).toBeInstanceOf(StrikewaveError);
  expect(error.code).toBe("invalid");
  expect(error.message).not.toContain("\n");
  return error.message;
}
