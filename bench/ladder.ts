// A book under a spot-by-vol ladder: in one call, and as a call of `price` for each scenario.

import { type PricedResult, type Pricer, resultAt, type ScenarioGrid, type Trade } from "strikewave";
import { between, evenly, heston, listOf, MARKET } from "../src/verify/workloads.js";
import { anyIndex, SAMPLES, type Separately, type Workload } from "./draws.js";

const [TRADES, UNDERLYINGS] = [50_000, 50];
const EXPIRIES = evenly(0.1, 3, 12);
const SCENARIOS = evenly(0.75, 1.25, 11).flatMap((spotFactor) =>
  evenly(-0.06, 0.06, 7).map((volShift) => ({ spotFactor, volShift })),
);

/** In no order, and with no object shared, as if it had been read from a file. */
function drawBook(): Trade[] {
  const underlyings = listOf(UNDERLYINGS, () => ({ model: heston(), market: { ...MARKET, spot: between(20, 400) } }));
  return listOf(TRADES, (id): Trade => {
    const { model, market } = underlyings[anyIndex(UNDERLYINGS)];
    const [strike, maturity] = [market.spot * between(0.7, 1.3), EXPIRIES[anyIndex(EXPIRIES.length)]];
    const right = anyIndex(2) === 0 ? "put" : "call";
    return { id, model: { ...model }, market: { ...market }, contract: { type: "european", right, strike, maturity } };
  });
}

function shiftedByHand(trade: Trade, scenario: number): Trade {
  const { spotFactor, volShift } = SCENARIOS[scenario];
  const { model, market } = trade;
  if (model.type !== "heston") throw new Error("The ladder's book is under heston.");
  const [v0, theta] = [model.v0, model.theta].map((variance) => (Math.sqrt(variance) + volShift) ** 2);
  return { ...trade, model: { ...model, v0, theta }, market: { ...market, spot: market.spot * spotFactor } };
}

/** Only the calls are timed, and not the shifting. */
async function priceSeparately(
  pricer: Pricer,
  trades: Trade[],
  grid: ScenarioGrid,
  tolerance: number,
): Promise<Separately> {
  let [milliseconds, disagreement] = [0, 0];
  for (const scenario of SCENARIOS.keys()) {
    const shifted = trades.map((trade) => shiftedByHand(trade, scenario));
    const start = performance.now();
    const results = (await pricer.price(shifted, { tolerance })) as PricedResult[];
    milliseconds += performance.now() - start;
    for (const [trade, alone] of results.entries()) {
      const cell = resultAt(grid, trade, scenario) as PricedResult;
      disagreement = Math.max(
        disagreement,
        Math.abs(cell.price - alone.price) / (cell.errorEstimate + alone.errorEstimate),
      );
    }
  }
  return { calls: SCENARIOS.length, milliseconds, disagreement };
}

export const ladder: Workload = (tolerance) => {
  const trades = drawBook();
  return async (pricer) => {
    const grid = await pricer.priceScenarios(trades, SCENARIOS, { tolerance });
    return {
      prices: grid.price.length,
      isComplete: () => grid.converged,
      sample: () =>
        listOf(SAMPLES, () => {
          const [trade, scenario] = [anyIndex(TRADES), anyIndex(SCENARIOS.length)];
          return { trade: shiftedByHand(trades[trade], scenario), result: resultAt(grid, trade, scenario) };
        }),
      separately: (same) => priceSeparately(same, trades, grid, tolerance),
    };
  };
};
