import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { algebra, defineModel } from "../../src/index.js";
import { usePricer } from "../support/backend.js";
import { between } from "../support/random.js";
import { chainOf, quotesOf, repricedVols, surfaceOf, worstMiss } from "../support/surfaces.js";
import { BLACK_SCHOLES, evenly, HESTON, PUT } from "../support/trades.js";

const pricer = await usePricer("cpu")();
const clean = await surfaceOf(HESTON);
const noisy = await surfaceOf(HESTON, { noise: (i) => 0.003 * Math.sin(i * i) });
const fit = (model, options, chain = noisy) => pricer.calibrate({ model, chain }, options);
const near = ({ type, ...values }, digits) => ({
  type,
  ...Object.fromEntries(Object.entries(values).map(([name, value]) => [name, expect.closeTo(value, digits)])),
});

describe("a fit", () => {
  test("is plain JSON, and has the parameters that made the surface", async () => {
    const result = await fit("heston", {}, clean);
    expect(JSON.parse(JSON.stringify(result))).toEqual(result);
    expect(result).toMatchObject({ version: 1, model: near(HESTON, 4), atBound: [], insideSpread: null, dropped: {} });
    expect(result.feller).toEqual({ holds: false, margin: expect.closeTo(0.12 - 0.25, 4) });
  });

  test("has a market that gives back every forward and discount, and with it every vol", async () => {
    const bumpy = noisy.quotes.map((quote) => ({
      ...quote,
      forward: 100 + 3 * Math.sin(9 * quote.maturity),
      discount: 1 - 0.02 * quote.maturity ** 2,
    }));
    const result = await fit("heston", {}, chainOf(bumpy));
    const still = { ...BLACK_SCHOLES, sigma: 0 };
    for (const { maturity, forward, discount } of result.expiries) {
      const trades = [200, 300].map((strike) => ({
        model: still,
        market: result.market,
        contract: { ...PUT, strike, maturity },
      }));
      const prices = (await pricer.price(trades, { tolerance: 1e-12 })).map(({ price }) => price);
      expect(prices).toEqual([200, 300].map((strike) => expect.closeTo(discount * (strike - forward), 8)));
    }
    expect(await repricedVols(result)).toEqual(result.quotes.map(({ modelVol }) => expect.closeTo(modelVol, 6)));
  });

  test("warns when one curve cannot hold two forwards of a maturity", async () => {
    const split = noisy.quotes.map((quote) =>
      quote.strike === 100 ? { ...quote, forward: 1.01 * quote.forward } : quote,
    );
    expect((await fit("black-scholes", {}, chainOf(split))).warnings).toMatchObject([{ code: "two-forwards" }]);
  });

  test("gives the RMSE by expiry, and the share of quotes inside bid–ask", async () => {
    const quotes = await quotesOf(BLACK_SCHOLES, { maturities: [0.5, 1], strikes: [80, 85, 90, 95] });
    const shifted = quotes.map(({ price, ...terms }, i) => ({
      ...terms,
      bid: price * (i === 0 ? 1.1 : 0.95),
      ask: price * (i === 0 ? 1.2 : 1.05),
    }));
    const result = await fit("black-scholes", { fixed: { sigma: 0.2 } }, chainOf(shifted));
    const miss = result.quotes[0].marketVol - 0.2;
    expect(miss).toBeGreaterThan(0.003);
    expect(result).toMatchObject({
      converged: true,
      insideSpread: 7 / 8,
      rmse: expect.closeTo(miss / Math.sqrt(8), 6),
    });
    expect(result.expiries).toMatchObject([
      { maturity: 0.5, count: 4, insideSpread: 0.75, rmse: expect.closeTo(miss / 2, 6) },
      { maturity: 1, count: 4, insideSpread: 1, rmse: expect.closeTo(0, 6) },
    ]);
  });

  test("has standard errors that match the scatter of fits to noisy surfaces", async () => {
    const draws = fc.sample(fc.array(between(-0.002, 0.002), { minLength: 45, maxLength: 45 }), {
      seed: 1,
      numRuns: 60,
    });
    const fits = [];
    for (const noise of draws) {
      const quotes = clean.quotes.map((quote, i) => ({ ...quote, impliedVol: quote.impliedVol + noise[i] }));
      fits.push(await fit("heston", { start: HESTON }, chainOf(quotes)));
    }
    for (const name of ["v0", "kappa", "theta", "xi", "rho"]) {
      const scatter = Math.hypot(...fits.map(({ model }) => model[name] - HESTON[name]));
      const ratio = Math.hypot(...fits.map(({ standardErrors }) => standardErrors[name])) / scatter;
      // Sixty draws give a deviation to about 9%.
      expect(Math.abs(Math.log(ratio)), name).toBeLessThan(0.3);
    }
  });

  test("has no standard error for a parameter that moves no vol, and warns of too few quotes", async () => {
    const { standardErrors } = await fit("merton", { fixed: { lambda: 0 } });
    expect(standardErrors).toEqual({ sigma: expect.any(Number), jumpMean: null, jumpVol: null });
    const few = await fit("heston", {}, chainOf(noisy.quotes.slice(20, 23)));
    expect(few).toMatchObject({ warnings: [{ code: "too-few-quotes" }], standardErrors: { v0: null } });
  });

  test("under weights is the best by those weights", async () => {
    const [equal, vega] = [await fit("nig"), await fit("nig", { weights: "vega" })];
    const { type, ...fixed } = equal.model;
    expect(vega.rmse).toBeGreaterThan(equal.rmse);
    expect(vega.weightedRmse).toBeLessThan(0.9 * (await fit(type, { weights: "vega", fixed })).weightedRmse);
  });
});

test.for([
  { sigma: 0.382, lambda: 4.39, jumpMean: 0.104, jumpVol: 0.198 },
  { sigma: 0.321, lambda: 7.94, jumpMean: 0.0956, jumpVol: 0.124 },
])("frequent jumps are found, although the starts that score best have rare ones: %j", async (values) => {
  const chain = await surfaceOf(
    { type: "merton", ...values },
    { maturities: [0.25, 0.5, 1], strikes: evenly(80, 120, 9) },
  );
  expect(worstMiss(await fit("merton", {}, chain))).toBeLessThan(1e-5);
});

test("a quote sixty deviations out, whose slope in the jump rate overflows, still lets jumps be fitted", async () => {
  const chain = await surfaceOf(HESTON, { maturities: [1 / 365, 0.1, 1], strikes: [50, 80, 100, 120, 200] });
  const plain = await fit("black-scholes", {}, chain);
  for (const type of ["merton", "kou"])
    expect((await fit(type, {}, chain)).rmse).toBeLessThanOrEqual(plain.rmse + 1e-12);
});

describe("constraints", () => {
  test("hold a parameter, or stop it at a bound, and the rest adjust", async () => {
    const [bounded, held] = [
      await fit("heston", { bounds: { xi: [null, 0.3] } }),
      await fit("heston", { fixed: { xi: 0.3 } }),
    ];
    expect(bounded).toMatchObject({
      model: { xi: 0.3 },
      atBound: ["xi"],
      standardErrors: { xi: null },
      converged: true,
    });
    expect(held).toMatchObject({ model: near(bounded.model, 3), rmse: expect.closeTo(bounded.rmse, 8), atBound: [] });
    expect(Object.keys(held.standardErrors)).toEqual(["v0", "kappa", "theta", "rho"]);
  });

  test("may lie wholly outside the default bounds, or reach the end of a range", async () => {
    expect((await fit("heston", { bounds: { kappa: [300, 400] } })).model.kappa).toBe(300);
    expect((await fit("heston", { bounds: { kappa: [300, null] } })).model.kappa).toBe(300);
    expect(worstMiss(await fit("heston", { bounds: { rho: [-1, 1], xi: [0, 5] } }, clean))).toBeLessThan(1e-5);
    expect((await fit("vg", { bounds: { nu: [0, 1] } })).bounds.nu[0]).toBeGreaterThan(0);
  });

  test("may leave no valid model among the usual values, or rule the simpler type out", async () => {
    expect((await fit("nig", { fixed: { beta: -60 } })).model.alpha).toBeGreaterThan(60);
    expect(await fit("kou", { fixed: { sigma: 0 }, starts: 32 })).toMatchObject({
      model: { sigma: 0 },
      converged: true,
    });
  });

  test("leave room beyond a one-sided bound, and may be tiny", async () => {
    expect((await fit("heston", { bounds: { kappa: [2000, null] } })).bounds.kappa).toEqual([2000, 4000]);
    expect((await fit("vg", { bounds: { nu: [1e-9, 1e-7] } })).bounds.nu).toEqual([1e-9, 1e-7]);
  });

  test("free an optional parameter", async () => {
    const chain = await surfaceOf({ type: "nig", alpha: 9, beta: -4, delta: 0.2, sigma: 0.12 });
    expect((await fit("nig", {}, chain)).model).not.toHaveProperty("sigma");
    expect((await fit("nig", { bounds: { sigma: [0, 1] } }, chain)).model.sigma).toBeCloseTo(0.12, 4);
  });
});

describe("a start", () => {
  test("from an earlier fit stays in that fit's minimum", async () => {
    const earlier = JSON.parse(JSON.stringify(await fit(["heston", "nig"])));
    for (const { model, rmse } of [earlier, ...earlier.alternatives]) {
      expect(await fit(model.type, { start: earlier })).toMatchObject({
        model: near(model, 10),
        rmse: expect.closeTo(rmse, 10),
      });
    }
  });

  test.for([[{ type: "heston", v0: 0.9, kappa: 0.01, theta: 0.9, xi: 0.01, rho: 0.9 }], [{ kappa: 30 }]])(
    "as poor as %j still ends at the optimum",
    async ([start]) => {
      expect(worstMiss(await fit("heston", { start }, clean))).toBeLessThan(1e-5);
    },
  );

  test.for([
    ["heston", { v0: 0.04, kappa: 1, theta: 0.04, xi: 0, rho: 0 }],
    ["merton", { sigma: 0.1, lambda: 0, jumpMean: -0.1, jumpVol: 0.1 }],
    ["kou", { sigma: 0.15, lambda: 0, p: 0.3, etaUp: 20, etaDown: 10 }],
  ])("where %s has no slope, or an endless one, does as well as none", async ([type, start]) => {
    const chain = await surfaceOf(HESTON, { maturities: [7 / 365, 0.1, 1], strikes: [50, 80, 100, 120, 200] });
    const [warm, cold] = [await fit(type, { start }, chain), await fit(type, {}, chain)];
    expect(warm).toMatchObject({ converged: true, rmse: expect.closeTo(cold.rmse, 6) });
  });

  test("under Heston serves Bates", async () => {
    expect(worstMiss(await fit("bates", { start: HESTON, starts: 16 }, clean))).toBeLessThan(1e-5);
  });
});

test("several types are ranked, and one with jumps is never worse than it is without", async () => {
  const result = await fit(["black-scholes", "heston", "merton", "bates"], { starts: 1 });
  expect([result, ...result.alternatives].map(({ model }) => model.type)).toEqual([
    "bates",
    "heston",
    "merton",
    "black-scholes",
  ]);
  const [heston, bates] = [await fit("heston", { starts: 1 }, clean), await fit("bates", { starts: 1 }, clean)];
  expect(bates.rmse).toBeLessThanOrEqual(heston.rmse + 1e-12);
});

describe("a model of the user's own", () => {
  const { add, div, log1p, mul, square } = algebra;
  const definition = {
    type: "falls",
    levy: true,
    cone: Math.PI / 2,
    parameters: { sigma: { atLeast: 0 }, shape: { above: 0 }, scale: { above: 0 } },
    strip: ({ scale }) => [div(-1, scale), Infinity],
    exponent: (iu, { sigma, shape, scale }) =>
      add(mul(0.5, square(sigma), square(iu)), mul(-1, shape, log1p(mul(scale, iu)))),
  };

  test("is fitted from its ranges alone", async () => {
    const model = defineModel(definition)({ sigma: 0.15, shape: 2, scale: 0.09 });
    expect((await fit("falls", {}, await surfaceOf(model))).model).toEqual(near(model, 4));
  });

  test("is not called converged at its own condition, which the warning gives", async () => {
    defineModel({
      ...definition,
      check: ({ sigma, shape, scale }) => (sigma + shape * scale > 0.1 ? "too wide" : undefined),
    });
    const warnings = [{ code: "not-converged", message: expect.stringContaining("too wide") }];
    expect(await fit("falls", { starts: 16 })).toMatchObject({ converged: false, warnings });
  });

  test("may say where to search, and is told of a fault there", async () => {
    defineModel({
      ...definition,
      search: (vol) => ({ sigma: { bounds: [0.01, 0.05], usual: [0.1 * vol, 0.2 * vol] } }),
    });
    expect(await fit("falls", { starts: 16 })).toMatchObject({ model: { sigma: 0.05 }, atBound: ["sigma"] });
    defineModel({ ...definition, search: () => ({ sigma: { bounds: [1, 0], usual: [0, 1] } }) });
    await expect(fit("falls")).rejects.toThrow(/definition of falls failed: search's result.sigma.bounds must be/);
  });
});

test("a calibration reports its progress, and can be cancelled", async () => {
  const controller = new AbortController();
  const seen = [];
  const onProgress = (progress) => seen.push(progress) && controller.abort(new Error("enough"));
  await expect(fit(["nig", "heston"], { signal: controller.signal, onProgress })).rejects.toThrow("enough");
  expect(seen).toEqual([{ done: 1, total: 2 }]);
});

test.for([
  ["hestn", {}, /model.type must be one of.*Did you mean heston\?/],
  [[], {}, /request.model must be/],
  ["heston", { fixed: { kapa: 1 } }, /options.fixed has the unknown parameter "kapa". Did you mean kappa\?/],
  ["heston", { fixed: { rho: 2 } }, /options.fixed.rho must be a number from -1 to 1; got 2/],
  ["heston", { bounds: { xi: [2, 1] } }, /options.bounds.xi must be \[least, most\]/],
  ["heston", { bounds: { xi: [-1, 1] } }, /options.bounds.xi\[0\] must be a number of at least 0/],
  ["heston", { start: { sigma: 0.2 } }, /options.start has the unknown parameter "sigma"/],
  ["heston", { start: { version: 2, model: HESTON } }, /has the version 2; this release reads fits of version 1/],
  ["heston", { start: BLACK_SCHOLES }, /options.start is a black-scholes model, which cannot start heston/],
  ["heston", { start: { ...HESTON, type: "hestn" } }, /options.start.type must be one of/],
  ["heston", { fixed: { xi: 1 }, bounds: { xi: [0, 2] } }, /xi must be in options.fixed or in options.bounds/],
  ["heston", { starts: 0 }, /options.starts must be a whole number from 1 to 4096/],
  ["heston", { weights: "vegas" }, /Did you mean vega\?/],
  ["heston", { select: { maxDays: 9 } }, /options.select has the unknown key "maxDays"/],
  ["nig", { fixed: { alpha: 2, beta: 5 } }, /No nig model.*beta must be above -alpha/],
  [
    "heston",
    {},
    /chain.quotes\[1\].forward must be a number above 0/,
    chainOf([clean.quotes[0], { ...clean.quotes[1], forward: 0 }]),
  ],
  ["heston", {}, /chain must be an object with spot and quotes/, "chain.csv"],
])("refuses %j with %j", async ([model, options, message, chain]) => {
  await expect(fit(model, options, chain)).rejects.toMatchObject({
    name: "StrikewaveError",
    message: expect.stringMatching(message),
  });
});
