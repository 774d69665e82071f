import type { Horizon } from "../market/market.js";
import { type ContractType, hasStrike } from "./contract.js";

/** What the tolerance is a fraction of. */
export function scaleOf(type: ContractType, spot: number, strike: number = spot): number {
  return type === "digital" || !hasStrike(type) ? 1 : Math.max(spot, strike);
}

/** The no-arbitrage bounds on a price. */
export function boundsOf(
  type: ContractType,
  isCall: boolean,
  { discount, prepaidForward }: Pick<Horizon, "discount" | "prepaidForward">,
  strike: number,
): { floor: number; ceiling: number } {
  if (type === "digital") return { floor: 0, ceiling: discount };
  const cash = discount * strike;
  return { floor: payoffOf(type, isCall, prepaidForward, cash), ceiling: isCall ? prepaidForward : cash };
}

/** What the contract pays with the asset at `spot`. A digital exactly at its strike pays nothing. */
export function payoffOf(type: ContractType, isCall: boolean, spot: number, strike: number): number {
  const gain = Math.max(isCall ? spot - strike : strike - spot, 0);
  return type === "digital" ? Math.sign(gain) : gain;
}
