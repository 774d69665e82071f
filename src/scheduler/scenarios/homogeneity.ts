// V(f × spot, strike) = f^degree × V(spot, strike / f), where the degree is 1 for a vanilla and 0 for a digital.

import { boundsOf, scaleOf } from "../../contracts/payoff.js";
import { horizonAt } from "../../market/market.js";
import type { PricedCells } from "../result.js";
import type { Block } from "./blocks.js";

/** Turns the cells of a block that shares its spots into those of the shifted trades. */
export function scaleToSpots({ family, scenarios, trade }: Block, cells: PricedCells, firstCell: number): void {
  const { market, contract } = trade;
  const { type, right, maturity } = contract;
  const { price, scale, delta, gamma, vega, theta, rho, sensitivities = {} } = cells;
  const degree = type === "digital" ? 0 : 1;
  const bySpotOrder = [[price, vega, theta, rho, ...Object.values(sensitivities)], [delta], [gamma]];
  const stride = scenarios.length;
  const end = firstCell + family.strikes.length * stride;

  for (const [offset, { shifts }] of scenarios.entries()) {
    for (const [order, columns] of bySpotOrder.entries()) {
      const weight = shifts.spotFactor ** (degree - order);
      for (const column of columns) {
        if (column) for (let cell = firstCell + offset; cell < end; cell += stride) column[cell] *= weight;
      }
    }
    const horizon = horizonAt({ ...market, spot: market.spot * shifts.spotFactor }, maturity);
    for (let member = 0, cell = firstCell + offset; cell < end; member++, cell += stride) {
      const strike = family.strikes[member] as number;
      // Scaling may have rounded a price at its bound to just beyond it.
      const { floor, ceiling } = boundsOf(type, right === "call", horizon, strike);
      price[cell] = Math.min(Math.max(price[cell], floor), ceiling);
      scale[cell] = scaleOf(type, horizon.spot, strike);
    }
  }
}
