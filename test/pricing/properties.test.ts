import { expect, test } from "vitest";
import { tradesOfGrid } from "../../src/scheduler/grid-request.js";
import { BACKEND, METHODS, onBackend, usePricer } from "../support/backend.js";
import { MODELS, randomGrids } from "../support/random.js";

const STRIKES = 16;
/** A series that gives up does so at its greatest length, which is slow on a software driver. */
const GRIDS = BACKEND === "gpu" ? { auto: 24, named: 6 } : { auto: 100, named: 30 };

const tradesFor = (type, seed, grids) =>
  randomGrids(type, { seed, grids, models: 2, strikes: STRIKES }).flatMap(tradesOfGrid);
const withContract = (item, changes) => ({ ...item, contract: { ...item.contract, ...changes } });

function presentValues({ market: { spot, rate, dividendYield }, contract: { type, strike, maturity } }) {
  const discount = Math.exp(-rate * maturity);
  return type === "digital"
    ? { cash: discount }
    : { cash: discount * strike, asset: spot * Math.exp(-dividendYield * maturity) };
}

/** Expects `holds` of the results at every index that has `span` strikes of one smile from it. */
function expectEverywhere(trades, results, span, holds) {
  const starts = [...trades.keys()].filter((i) => (i % STRIKES) + span <= STRIKES);
  const faults = starts
    .filter((i) => !holds(i))
    .map((i) => ({ trade: trades[i], results: results.slice(i, i + span) }));
  expect(faults.slice(0, 2)).toEqual([]);
}

onBackend.for(Object.keys(MODELS))("random %s prices", (type) => {
  const pricer = usePricer();
  const verifier = usePricer("cpu");

  test("converge, keep to their bounds and to parity, and are monotone and convex in the strike", async () => {
    const trades = tradesFor(type, 7, GRIDS.auto);
    const priceAs = async (right, method) =>
      (await pricer()).price(
        trades.map((item) => withContract(item, { right })),
        { method },
      );
    // One series gives a put and its call, so parity is a test only across methods.
    const [puts, calls] = [await priceAs("put", "auto"), await priceAs("call", "sinh")];
    expect(puts.filter(({ converged }) => converged).length).toBeGreaterThan(0.99 * trades.length);

    expectEverywhere(trades, puts, 1, (i) => {
      const { cash, asset } = presentValues(trades[i]);
      const [put, call] = [puts[i].price, calls[i].price];
      const gap = asset === undefined ? put + call - cash : put - call - cash + asset;
      const exchange = cash - (asset ?? cash);
      const bounded =
        put >= Math.max(exchange, 0) && put <= cash && call >= Math.max(-exchange, 0) && call <= (asset ?? cash);
      return bounded && Math.abs(gap) <= puts[i].errorEstimate + calls[i].errorEstimate;
    });
    for (const [results, sign] of [
      [puts, 1],
      [calls, -1],
    ]) {
      expectEverywhere(trades, results, 2, (i) => {
        const [low, high] = results.slice(i, i + 2);
        return sign * (high.price - low.price) >= -(low.errorEstimate + high.errorEstimate);
      });
      expectEverywhere(trades, results, 3, (i) => {
        const [low, middle, high] = results.slice(i, i + 3);
        const [a, b, c] = trades.slice(i, i + 3).map(({ contract }) => contract.strike);
        const chord = ((c - b) * low.price + (b - a) * high.price) / (c - a);
        const slack = middle.errorEstimate + Math.max(low.errorEstimate, high.errorEstimate);
        return trades[i].contract.type === "digital" || middle.price <= chord + slack;
      });
    }
  });

  // At 1e-3 an estimate is nearly all truncation, at 1e-6 much is f32's rounding, and 1e-10 takes double-float.
  test.for(METHODS)("by %s agree with an unlike method's, within their estimates", async (method) => {
    const trades = tradesFor(type, 11, GRIDS.named);
    const unlike = ["midpoint", "cos", "carr-madan"].includes(method) ? "sinh" : "cos";
    const references = await (await verifier()).price(trades, { tolerance: 1e-12, method: unlike });
    for (const tolerance of [1e-3, 1e-6, 1e-10]) {
      const results = await (await pricer()).price(trades, { tolerance, method });
      expectEverywhere(trades, results, 1, (i) => {
        return (
          Math.abs(results[i].price - references[i].price) <= results[i].errorEstimate + references[i].errorEstimate
        );
      });
      const judged = results.filter(
        (result, i) => result.converged && references[i].errorEstimate < result.errorEstimate,
      );
      if (tolerance === 1e-3) expect(judged.length).toBeGreaterThan(0.3 * trades.length);
    }
  });
});
