import { expect, test } from "vitest";
import { createPricer } from "../../src/index.js";
import { DEFINITIONS } from "../../src/models/catalogue.js";
import { builtInSuite } from "../../src/verify/suite.js";
import { deviceWithShaders, onBackend, usePricer } from "../support/backend.js";
import { HESTON, trade } from "../support/trades.js";

/** For each kernel, a small mistake that still compiles and gives plausible prices. */
const MISTAKES = {
  cosPlan: ["PI / (part * f32(RANGE_PARTS))", "2.5 * PI / (part * f32(RANGE_PARTS))"],
  cosCoefficients: ["complex_mul(characteristic, phase)[0]", "1.0001 * complex_mul(characteristic, phase)[0]"],
  sumAtPoints: ["turn.cosine_less_one, turn.sine", "turn.cosine_less_one, 1.0001 * turn.sine"],
  sumAtOnePoint: ["turn.cosine_less_one, turn.sine", "turn.cosine_less_one, 1.0001 * turn.sine"],
};

onBackend("verify", () => {
  const pricer = usePricer();

  test("passes on the built-in suite, which has every model and contract", async () => {
    const report = await (await pricer()).verify();
    expect(report).toMatchObject({ passed: true, skipped: 0, compared: builtInSuite().length, failures: [] });
    const expected = DEFINITIONS.flatMap(({ type }) => [`${type} european`, `${type} digital`]);
    expect(report.worst.map(({ model, contract }) => `${model} ${contract}`)).toEqual(expected);
    for (const { difference } of report.worst) expect(difference).toBeGreaterThan(0);
  });

  test.for(Object.entries(MISTAKES))("fails when %s is wrong", async ([kernel, [right, wrong]]) => {
    const device = await deviceWithShaders((code, label) => {
      if (label !== kernel) return code;
      expect(code).toContain(right);
      return code.replace(right, wrong);
    });
    const broken = await createPricer({ backend: "gpu", device });
    const trades = builtInSuite().filter(({ model }) => model.type === "black-scholes");
    const report = await broken.verify(trades, { allowSkips: true });
    expect(report.passed).toBe(false);
    expect(report.failures).toContain("The GPU and the CPU disagree on black-scholes european.");
    await broken.dispose();
    device.destroy();
  });

  test("passes with a refused, flagged or expired trade only when skips are allowed", async () => {
    const flagged = trade({ type: "vg", sigma: 0.2, nu: 1, theta: 0 }, { type: "digital", maturity: 0.01 });
    for (const skipped of [trade({ ...HESTON, rho: 3 }), null, flagged, trade(HESTON, { maturity: 0 })]) {
      const trades = [trade(), skipped];
      expect(await (await pricer()).verify(trades)).toMatchObject({ passed: false, compared: 1, skipped: 1 });
      expect(await (await pricer()).verify(trades, { allowSkips: true })).toMatchObject({ passed: true });
    }
  });

  test("does not pass with nothing compared, nor on software when hardware is required", async () => {
    expect(await (await pricer()).verify([], { allowSkips: true })).toMatchObject({ passed: false, compared: 0 });
    const report = await (await pricer()).verify([trade()], { requireHardware: true });
    expect(report.passed).toBe(!report.adapter.software);
  });
});
