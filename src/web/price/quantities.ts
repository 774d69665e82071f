// What each number is called, its unit on the page, and how far it may be off.

import { scaleOf } from "../../contracts/payoff.js";
import { allowanceOf } from "../../outputs/allowances.js";
import { parseOptions, toleranceFor } from "../../scheduler/options.js";
import type { Quantity, Question } from "./question.js";

interface Display {
  name: string;
  unit?: string;
  /** From the library's decimals to that unit. */
  factor?: number;
  per?: string;
}

export const DISPLAYS: Record<Quantity, Display> = {
  price: { name: "price" },
  delta: { name: "delta" },
  gamma: { name: "gamma" },
  vega: { name: "vega", per: "per unit vol" },
  theta: { name: "theta", per: "per year" },
  rho: { name: "rho", per: "per unit rate" },
  impliedVol: { name: "implied vol", unit: "%", factor: 100 },
  parSpread: { name: "par spread", unit: "bp", factor: 1e4 },
};

export function labelOf(quantity: Quantity): string {
  const { name, unit, per } = DISPLAYS[quantity];
  return [name, unit, per].filter(Boolean).join(", ");
}

export function inPageUnits(quantity: Quantity, value: number): number {
  return value * (DISPLAYS[quantity].factor ?? 1);
}

/** The library's promise for a value of this size. */
export function errorBoundOf({ trade, tolerance }: Question, quantity: Quantity, value: number): number {
  const { model, market, contract } = trade;
  const scale = scaleOf(contract.type, market.spot, contract.strike);
  const tolerances = quantity === "price" ? scale : allowanceOf(quantity, value, { scale, spot: market.spot });
  return tolerances * toleranceFor(parseOptions({ tolerance }), contract.type, model.type);
}
