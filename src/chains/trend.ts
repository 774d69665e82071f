import type { Right } from "./entry.js";

const CLEAR_MAJORITY = 0.8;

/** A call's price falls as the strike rises, and a put's rises. Compares each point with the one before it. */
export function rightByTrend(points: readonly { strike: number; price?: number }[]): Right | undefined {
  const priced = points.filter(({ strike, price = 0 }) => strike > 0 && price > 0);
  const slopes = priced
    .slice(1)
    .map(({ strike, price = 0 }, index) => (strike - priced[index].strike) * (price - (priced[index].price ?? 0)))
    .filter((slope) => slope !== 0);
  const falling = slopes.filter((slope) => slope < 0).length / slopes.length;
  if (falling >= CLEAR_MAJORITY) return "call";
  return 1 - falling >= CLEAR_MAJORITY ? "put" : undefined;
}
