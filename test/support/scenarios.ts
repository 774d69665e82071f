import { expect } from "vitest";
import { resultAt } from "../../src/index.js";
import { allowanceOf, outputsOf } from "./allowances.js";

/** Spot, vol and rate, written without the library's help. A test ages its trades itself. */
export function shiftedByHand(trade, { spotFactor = 1, volShift = 0, rateShift = 0 }) {
  const { model, market } = trade;
  const each = (value, move) => (Array.isArray(value) ? value.map(move) : move(value));
  const variance = (value) => (Math.sqrt(value) + volShift) ** 2;
  const vols =
    "v0" in model
      ? { v0: variance(model.v0), theta: variance(model.theta) }
      : { sigma: each(model.sigma, (sigma) => sigma + volShift) };
  const rate =
    typeof market.rate === "number"
      ? market.rate + rateShift
      : { ...market.rate, rates: market.rate.rates.map((zero) => zero + rateShift) };
  return {
    ...trade,
    model: volShift === 0 ? model : { ...model, ...vols },
    market: { ...market, rate, spot: each(market.spot, (spot) => spot * spotFactor) },
  };
}

/** The same keys, id and warnings, with prices that differ by no more than their estimates, and outputs by their bounds. */
export function expectSameResult(found, expected, trade, tolerance = 1e-6) {
  const label = JSON.stringify(trade);
  expect(expected.error, label).toBeUndefined();
  expect(found.error, label).toBeUndefined();
  expect(Object.keys(found).sort(), label).toEqual(Object.keys(expected).sort());
  expect(found, label).toMatchObject({ converged: true, ...("id" in trade && { id: trade.id }) });
  expect(found.warnings, label).toEqual(expected.warnings);
  expect(Math.abs(found.price - expected.price), label).toBeLessThanOrEqual(
    found.errorEstimate + expected.errorEstimate,
  );
  const outputs = outputsOf(found);
  expect(Object.keys(outputs), label).toEqual(Object.keys(outputsOf(expected)));
  for (const [name, value] of Object.entries(outputsOf(expected))) {
    if (value === null) expect(outputs[name], `${name} of ${label}`).toBeNull();
    else {
      const allowed = 2 * allowanceOf(name, value, trade, tolerance);
      expect(Math.abs((outputs[name] ?? NaN) - value), `${name} of ${label}`).toBeLessThanOrEqual(allowed);
    }
  }
}

/** Holds every cell against `price` of the trade that `shift` gives. Returns both, in the order of the cells. */
export async function expectAsByHand(pricer, trades, scenarios, options = {}, shift = shiftedByHand) {
  const grid = await pricer.priceScenarios(trades, scenarios, options);
  const byHand = trades.flatMap((trade) => scenarios.map((scenario) => shift(trade, scenario)));
  const expected = await pricer.price(byHand, options);
  const found = trades.flatMap((_, trade) => scenarios.map((_, scenario) => resultAt(grid, trade, scenario)));
  expect(grid).toMatchObject({ shape: [trades.length, scenarios.length], converged: true });
  expect([...grid.price]).toEqual(found.map(({ price }) => price));
  for (const [cell, trade] of byHand.entries()) expectSameResult(found[cell], expected[cell], trade, options.tolerance);
  return { grid, found, expected, byHand };
}
