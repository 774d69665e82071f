import { describe, expect, test } from "vitest";
import { algebra, defineModel } from "../../src/index.js";
import { usePricer } from "../support/backend.js";
import { codesOf } from "../support/chain-files.js";

const pricer = await usePricer("cpu")();
const BASIS_POINT = 1e-4;
const MATURITIES = [0.5, 1, 2, 3, 5, 7, 10];
const MARKET = { spot: 100, rate: 0.04 };
const WEEKLY = { type: "cds", recovery: 0.4, barrier: 40, dates: { perYear: 52 } };
const QUARTERLY = { ...WEEKLY, dates: { every: 0.25 } };
const CGMY = { type: "cgmy", C: 0.038, G: 0.6, M: 11, Y: 1.32 };
const NIG = { type: "nig", alpha: 3, beta: -1.8, delta: 0.15 };

async function spreadsOf({ model, market, contract }) {
  const grid = await pricer.priceGrid(
    { models: [model], market, contract, maturities: MATURITIES },
    { tolerance: 1e-8 },
  );
  expect(grid.converged).toBe(true);
  return [...grid.parSpread];
}

const curveOf = async (model, contract, market = MARKET) => ({
  maturities: MATURITIES,
  parSpreads: await spreadsOf({ model, market, contract }),
});
const worstGap = (some, others) => Math.max(...some.map((spread, i) => Math.abs(spread - others[i])));

const curve = await curveOf(NIG, QUARTERLY);
const request = { model: "black-scholes", curve, market: MARKET, contract: QUARTERLY };
const fit = (changes, options) => pricer.calibrate({ ...request, ...changes }, options);

describe("a curve made from known parameters is recovered to 0.1 basis point", () => {
  test.each([
    [CGMY, WEEKLY],
    [{ type: "black-scholes", sigma: 0.3 }, WEEKLY],
    [{ type: "merton", sigma: 0.2, lambda: 0.15, jumpMean: -0.5, jumpVol: 0.4 }, QUARTERLY],
    // Under monthly dates its best fit is another minimum, 4 basis points off.
    [
      { type: "merton", sigma: 0.227, lambda: 0.918, jumpMean: -0.488, jumpVol: 0.117 },
      { ...WEEKLY, barrier: 56 },
    ],
    [{ type: "kou", sigma: 0.18, lambda: 0.8, p: 0.3, etaUp: 12, etaDown: 3 }, QUARTERLY],
    [{ type: "vg", sigma: 0.2, nu: 0.4, theta: -0.25 }, QUARTERLY],
    [NIG, { ...QUARTERLY, recovery: 0.25, barrier: 55, barrierGrowth: 0.02 }],
  ])("under %j", async (model, contract) => {
    const made = await curveOf(model, contract);
    const result = await fit({ model: model.type, curve: made, contract });
    expect(result).toMatchObject({ converged: true, contract, warnings: [] });
    // Priced afresh, so that the fit's own word is not taken.
    const repriced = await spreadsOf(result);
    expect(worstGap(repriced, made.parSpreads)).toBeLessThan(0.1 * BASIS_POINT);
    const reported = result.quotes.map(({ modelSpread }) => modelSpread);
    expect(worstGap(reported, repriced)).toBeLessThan(0.01 * BASIS_POINT);
  });

  test("under a model of the user's own", async () => {
    const { mul } = algebra;
    const brownian = defineModel({
      type: "brownian",
      levy: true,
      parameters: { variance: { atLeast: 0.01, atMost: 1 } },
      strip: () => [-Infinity, Infinity],
      exponent: (iu, { variance }) => mul(0.5, variance, iu, iu),
    });
    const made = await curveOf(brownian({ variance: 0.09 }), QUARTERLY);
    expect((await fit({ model: "brownian", curve: made })).model.variance).toBeCloseTo(0.09, 5);
  });
});

describe("a fit to a curve", () => {
  test("is plain JSON, with its types ranked by the RMSE of their quotes", async () => {
    const result = await fit({ model: ["black-scholes", "nig"] });
    expect(JSON.parse(JSON.stringify(result))).toEqual(result);
    expect(result).toMatchObject({ version: 1, market: MARKET, model: { type: "nig", alpha: expect.closeTo(3, 2) } });
    const [{ model, rmse, quotes }] = result.alternatives;
    expect(model.type).toBe("black-scholes");
    expect(quotes.map(({ marketSpread }) => marketSpread)).toEqual(curve.parSpreads);
    const errors = quotes.map(({ marketSpread, modelSpread }) => modelSpread - marketSpread);
    expect(rmse).toBeCloseTo(Math.hypot(...errors) / Math.sqrt(errors.length), 12);
  });

  test("says which terms it assumed", async () => {
    const short = { maturities: [1, 2], parSpreads: [0.01, 0.02] };
    const bare = await pricer.calibrate({ model: "black-scholes", curve: short });
    expect([bare.market, bare.contract, codesOf(bare)]).toEqual([{ spot: 100, rate: 0 }, WEEKLY, ["assumed-rate"]]);
    const scaled = await fit({ curve: short, market: { spot: 20, rate: 0 }, contract: { recovery: 0.3 } });
    expect(scaled.contract).toEqual({ ...WEEKLY, recovery: 0.3, barrier: 6 });
    expect(codesOf(await fit({ market: { rate: 0.04 } }))).toEqual(["assumed-spot"]);
  });

  test("takes the curve under chain, and as a list in any order", async () => {
    const expected = await fit({});
    expect(await fit({ curve: undefined, chain: curve })).toEqual(expected);
    const list = MATURITIES.map((years, i) => ({ maturity: `${12 * years}M`, parSpread: curve.parSpreads[i] }));
    const { quotes } = await fit({ curve: undefined, chain: list.reverse() });
    expect(quotes.reverse()).toEqual(
      expected.quotes.map((quote) => ({ ...quote, modelSpread: expect.closeTo(quote.modelSpread, 6) })),
    );
  });

  test("keeps to what is fixed and bounded, and goes on from a start", async () => {
    const options = { fixed: { alpha: 3 }, bounds: { delta: [0.2, null] } };
    const held = await fit({ model: "nig" }, options);
    expect(held).toMatchObject({ model: { alpha: 3, delta: 0.2 }, atBound: ["delta"], converged: true });
    expect((await fit({ model: "nig" }, { start: held })).rmse).toBeLessThan(0.1 * BASIS_POINT);
  });

  test("counts progress in types, and stops at a signal", async () => {
    const [controller, seen] = [new AbortController(), []];
    const onProgress = (progress) => {
      seen.push(progress);
      controller.abort();
    };
    const stopped = fit({ model: ["black-scholes", "nig"] }, { signal: controller.signal, onProgress });
    await expect(stopped).rejects.toMatchObject({ name: "AbortError" });
    expect(seen).toEqual([{ done: 1, total: 2 }]);
  });

  test("warns of spreads that may be in percent", async () => {
    const result = await fit({ curve: { maturities: [1, 2], parSpreads: [0.45, 0.6] } });
    expect(result.warnings).toContainEqual({
      code: "spread-looks-like-percent",
      message: expect.stringContaining("4500 basis points"),
    });
  });
});

test.each([
  [{ model: ["cgmy", "heston"] }, {}, /model must be a Lévy type.*got heston/],
  [{ curve: { maturities: [1], parSpreads: [68] } }, {}, /curve.parSpreads\[0\] .* looks typed in basis points/],
  [{ curve: { maturities: [1], parSpreads: [0] } }, {}, /curve.parSpreads\[0\] must be a decimal above 0/],
  [{ curve: { maturities: [1, "5Q"], parSpreads: [0.01, 0.01] } }, {}, /curve.maturities\[1\] must be years.*"5Q"/],
  [{ curve: { maturities: [1, 2], parSpreads: [0.01] } }, {}, /got 2 maturities and 1 spreads/],
  [{ curve: { maturities: [1, "12M"], parSpreads: [0.01, 0.02] } }, {}, /each maturity once; got 1 twice/],
  [{ curve: { maturities: [1], spreads: [0.01] } }, {}, /unknown key "spreads". Did you mean parSpreads/],
  [{ curve: undefined, chain: [{ maturity: 1, spread: 0.01 }] }, {}, /chain\[0\].parSpread must be/],
  [{ chain: curve }, {}, /either curve or chain/],
  [{ contract: { recovery: 40 } }, {}, /contract.recovery must be a number of at least 0 and below 1; got 40/],
  [{ contract: { recovery: 0 } }, {}, /contract.barrier must be given with a recovery of 0/],
  [{ contract: { barrier: 100 } }, {}, /contract.barrier must be below the spot/],
  [{ contract: { maturity: 5 } }, {}, /contract has the unknown key "maturity"/],
  [{ contract: { dates: 0 } }, {}, /contract.dates must be/],
  [{}, { weights: "vega" }, /options.weights is for an option chain/],
  [{}, { select: { maxMaturity: 5 } }, /options.select is for an option chain/],
  [{ model: "nig" }, { fixed: { alpha: 1, beta: 5 } }, /No nig model .* beta must be above/],
])("%j with %j is refused", async (changes, options, message) => {
  await expect(fit(changes, options)).rejects.toThrow(message);
});
