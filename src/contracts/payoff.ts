import type { ContractType } from "./contract.js";

/** What the tolerance is a fraction of. */
export function scaleOf(type: ContractType, spot: number, strike: number): number {
  return type === "digital" ? 1 : spot > strike ? spot : strike;
}

/** What the contract pays with the asset at `spot`. A digital exactly at its strike pays nothing. */
export function payoffOf(type: ContractType, isCall: boolean, spot: number, strike: number): number {
  const gain = Math.max(isCall ? spot - strike : strike - spot, 0);
  return type === "digital" ? Math.sign(gain) : gain;
}
