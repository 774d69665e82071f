import { expect, test } from "vitest";
import { createPricer } from "../../src/index.js";
import { deviceWithShaders, onBackend, usePricer } from "../support/backend.js";
import { basket } from "../support/baskets.js";

const BOOK = [basket({ payoff: "max", right: "call" }), basket({ dates: 3 })];

onBackend("verify, on baskets,", () => {
  test("passes, with a delta for each asset", async () => {
    const report = await (await usePricer()()).verify(BOOK, { outputs: ["delta"] });
    expect(report).toMatchObject({
      passed: true,
      compared: 2,
      worst: [{ model: "multi-black-scholes", contract: "basket" }],
    });
  });

  test("names the asset whose delta a faulty shader spoils", async () => {
    const device = await deviceWithShaders((code) => code.replace("item] = slope;", "item] = scale(slope, 1.25);"));
    const pricer = await createPricer({ backend: "gpu", device });
    const { passed, worst } = await pricer.verify(BOOK.slice(0, 1), { outputs: ["delta"] });
    await pricer.dispose();
    device.destroy();
    expect(passed).toBe(false);
    expect(worst[0].output).toMatch(/^delta\[[01]\]$/);
  });
});
