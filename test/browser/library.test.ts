import { readFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { readChain } from "../../src/index.js";
import { usePricer } from "../support/backend.js";
import { inBrowser, useBrowser } from "../support/browser.js";
import { BUNDLERS, runIn, useSite } from "../support/bundles.js";
import { ROOT } from "../support/command.js";
import { expectConverged } from "../support/promise.js";
import { BLACK_SCHOLES, HESTON, trade } from "../support/trades.js";

const cpu = usePricer("cpu");
const EUROPEAN = trade(HESTON);
const BERMUDAN = trade(BLACK_SCHOLES, { type: "bermudan", dates: 4 });
const CHAIN = readFileSync(join(ROOT, "examples/chain.csv"), "utf8");
const PLACES = ["page", "worker"];

async function price({ createPricer }, { backend, trades }) {
  try {
    const pricer = await createPricer({ backend });
    return { results: await pricer.price(trades), adapter: pricer.adapter };
  } catch ({ code, message }) {
    return { code, message };
  }
}

async function expectPriced({ results }, trades, backend) {
  const references = await (await cpu()).price(trades, { tolerance: 1e-10 });
  for (const [index, { price, errorEstimate }] of references.entries()) {
    expectConverged(results[index], trades[index], { price, uncertainty: errorEstimate });
    expect(results[index].backend).toBe(backend);
  }
}

inBrowser.each(Object.keys(BUNDLERS))("the library, bundled by %s", (bundler) => {
  describe("with WebGPU and gpu.js", () => {
    const [open, site] = [useBrowser("webgpu"), useSite(bundler, { hasGpuJs: true })];

    test.each(PLACES)("prices on each back end in a %s", async (place) => {
      const page = await open(site());
      const trades = { gpu: [EUROPEAN, BERMUDAN], webgl: [EUROPEAN], cpu: [EUROPEAN, BERMUDAN] };
      for (const [backend, some] of Object.entries(trades)) {
        const priced = await runIn(page, place, price, { backend, trades: some });
        await expectPriced(priced, some, backend);
        if (backend !== "cpu")
          expect(priced.adapter).toMatchObject({ software: true, name: expect.stringMatching(/swiftshader/i) });
      }
    });

    test("leaves WebGPU's global GPU as it was", async () => {
      const page = await open(site());
      await runIn(page, "page", price, { backend: "webgl", trades: [EUROPEAN] });
      expect(await page.evaluate("navigator.gpu instanceof GPU")).toBe(true);
    });

    test.each(PLACES)("reads a File and fits it in a %s", async (place) => {
      const fit = async ({ createPricer, readChain }, text) =>
        (await createPricer()).calibrate({ model: "vg", chain: await readChain(new File([text], "chain.csv")) });
      const found = await runIn(await open(site()), place, fit, CHAIN);
      const expected = await (await cpu()).calibrate({ model: "vg", chain: await readChain(CHAIN) });
      expect(found.converged).toBe(true);
      expect(found.rmse).toBeCloseTo(expected.rmse, 8);
      expect(found.model.nu).toBeCloseTo(expected.model.nu, 4);
    });
  });

  describe("with no WebGPU, and gpu.js not installed", () => {
    const [open, site] = [useBrowser("webgl"), useSite(bundler, { hasGpuJs: false })];

    test.each(PLACES)("falls to the CPU in a %s, and says what the other back ends lack", async (place) => {
      const page = await open(site());
      const large = async ({ createPricer, resultAt }, { model, market }) => {
        const from = (first) => Array.from({ length: 600 }, (_, index) => first * (1 + index / 600));
        const contract = { type: "european", right: "put" };
        const request = { models: [model], market, contract, maturities: from(1), strikes: from(100) };
        return { results: [resultAt(await (await createPricer()).priceGrid(request), 0, 0, 0)] };
      };
      // Large enough that `auto` looks for a GPU.
      await expectPriced(await runIn(page, place, large, EUROPEAN), [EUROPEAN], "cpu");
      for (const [backend, lack] of Object.entries({ gpu: "a browser with WebGPU", webgl: "npm install gpu.js" })) {
        const refusal = await runIn(page, place, price, { backend, trades: [] });
        expect(refusal).toEqual({ code: "device", message: expect.stringContaining(lack) });
      }
    });
  });
});

inBrowser("a browser with neither WebGPU nor WebGL", () => {
  const [open, site] = [useBrowser("neither"), useSite("esbuild", { hasGpuJs: true })];

  test.each(PLACES)("refuses webgl in a %s, where gpu.js would run on the CPU", async (place) => {
    const refusal = await runIn(await open(site()), place, price, { backend: "webgl", trades: [EUROPEAN] });
    expect(refusal).toEqual({ code: "device", message: expect.stringContaining("needs WebGL 2") });
  });
});
