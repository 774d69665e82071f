// Refusals of a price that no volatility gives.

import { StrikewaveError } from "../validation/errors.js";

/** How far rounding may move the difference of two discounted amounts, as a share of the larger. */
export const BOUND_ROUNDING: number = 4 * Number.EPSILON;
const [FEWEST_DIGITS, ALL_DIGITS] = [6, 17];

/** The bound, with enough digits to show which side of the price it is on. */
function roundedBeside(bound: number, price: number): number {
  for (let digits = FEWEST_DIGITS; digits < ALL_DIGITS; digits++) {
    const rounded = Number(bound.toPrecision(digits));
    if (Math.sign(rounded - price) === Math.sign(bound - price)) return rounded;
  }
  return bound;
}

/** `mayDip` is for a value that may fall below the floor before it rises, so that two vols give the price. */
export function belowFloor(
  price: number,
  right: string,
  floor: number,
  meaning: string,
  mayDip = false,
): StrikewaveError {
  const reason = floor > 0 ? meaning : "as its payoff is never negative";
  const bound = `the ${right}'s lower bound ${roundedBeside(floor, price)}, ${reason}`;
  const verdict = `No ${mayDip ? "one " : ""}volatility gives that price.`;
  return new StrikewaveError("invalid", `quote.price ${price} is below ${bound}. ${verdict}`);
}

export function reachesCeiling(price: number, right: string, ceiling: number, meaning: string): StrikewaveError {
  const bound = `the ${right}'s upper bound ${roundedBeside(ceiling, price)}, ${meaning}`;
  const fault = price > ceiling ? `is above ${bound}. No` : `equals ${bound}. No finite`;
  return new StrikewaveError("invalid", `quote.price ${price} ${fault} volatility gives that price.`);
}
