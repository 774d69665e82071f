import { test } from "vitest";
import { onBackend, usePricer } from "../support/backend.js";
import { mertonPrice } from "../support/formulas.js";
import { expectHonest } from "../support/promise.js";
import { evenly, trade } from "../support/trades.js";

const AT_THE_FORWARD = { spot: 100, rate: 0 };
const heston = (v0, kappa, theta, xi, rho) => ({ type: "heston", v0, kappa, theta, xi, rho });
const put = (model, type, maturity, strike = 100) => trade(model, { type, maturity, strike }, AT_THE_FORWARD);

// Literal prices are from contour integrals of the textbook characteristic functions, in 128-bit arithmetic.
onBackend("at the edge of what numbers can hold, the estimate covers the error", () => {
  const pricer = usePricer();

  async function expectAllHonest(cases) {
    const settings = ["auto", "sinh"].flatMap((method) =>
      [1e-2, 1e-6, 1e-10, 1e-12].map((tolerance) => [method, tolerance]),
    );
    for (const [method, tolerance] of settings) {
      const results = await (await pricer()).price(
        cases.map(([item]) => item),
        { method, tolerance },
      );
      for (const [i, [item, price, uncertainty]] of cases.entries()) {
        expectHonest(results[i], item, { price, uncertainty }, tolerance);
      }
    }
  }

  test("where one tail is less than a roundoff of the other", async () => {
    const rareCrashes = evenly(60, 140, 24).map((size) => {
      const item = put({ type: "merton", sigma: 1e-5, lambda: 1e-7, jumpMean: -size, jumpVol: 0 }, "digital", 1 / 365);
      return [item, mertonPrice(item), 1e-9];
    });
    await expectAllHonest([
      ...rareCrashes,
      [put(heston(1e-4, 0.01, 0.001, 2, -1), "digital", 30), 0.00803385, 1e-8],
      [put(heston(1e-4, 0.01, 0.001, 5, -1), "european", 30), 0.00791971, 1e-8],
      [put(heston(0, 1e-22, 0.5, 1, -1), "digital", 60), 3.09e-11, 1e-13],
    ]);
  });

  test("where the square of a number under a root underflows", async () => {
    const price = mertonPrice(put({ sigma: 0.2 }, "european", 0.5));
    const cases = [1e-10, 1e-11, 1e-12, 1e-19, 1e-20, 1e-82, 1e-155].flatMap((xi) =>
      [-1, 1].map((rho) => [put(heston(0.04, 0, 0.09, xi, rho), "european", 0.5), price, 10 * xi + 1e-13]),
    );
    await expectAllHonest(cases);
  });

  test("where the host loses digits of the drift, near the edge of the strip", async () => {
    const cgmy = (C, G, M, Y, sigma) => ({ type: "cgmy", C, G, M, Y, sigma });
    await expectAllHonest([
      [put(cgmy(1e-7, 5, 1.0000001, -1, 0.2), "digital", 1, 30), 0.17882176538477, 1e-14],
      [put(cgmy(0.0101, 81, 1.00000464, -1.1e-8, 0.119), "digital", 24.2, 4.1816835), 0.38925607514314, 1e-14],
      [
        put({ type: "vg", sigma: 0.3, nu: 0.5, theta: 1.9549998000000002 }, "digital", 0.75, 1e-8),
        0.50069006617,
        1e-11,
      ],
    ]);
  });

  test("where discounting takes the error below the range of f32", async () => {
    const item = trade(
      { type: "black-scholes", sigma: 0.2 },
      { maturity: 30 },
      { spot: 100, rate: 5, dividendYield: 5 },
    );
    await expectAllHonest([[item, mertonPrice(item), 0]]);
  });

  test("where strike over spot is out of range, and so is the error that a contour may make", async () => {
    const cases = [
      [1e100, 1e-215, 0],
      [1e100, 1e-300, 0],
      [1, 1e-200, 300],
      [1e-300, 1e100, 0],
    ].flatMap(([spot, strike, rate]) =>
      ["european", "digital"].map((type) => {
        const item = trade({ type: "black-scholes", sigma: 0.2 }, { type, strike }, { spot, rate });
        const paid = type === "digital" ? 1 : strike;
        return [item, strike > spot ? paid : 0, 0];
      }),
    );
    await expectAllHonest(cases);
  });

  test("where a jump too rare to see carries much of the forward", async () => {
    const cases = [
      [1e-20, 46],
      [1e-60, 138],
      [1e-135, 310.8],
    ].map(([lambda, jumpMean]) => {
      const item = put({ type: "merton", sigma: 0.2, lambda, jumpMean, jumpVol: 0 }, "european", 1, 400);
      // The put sees only the lowered drift.
      const market = { ...AT_THE_FORWARD, dividendYield: lambda * Math.exp(jumpMean) };
      return [item, mertonPrice({ ...item, market, model: { sigma: 0.2 } }), 1e-12];
    });
    await expectAllHonest(cases);
  });
});
