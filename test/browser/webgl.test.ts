import { expect, test } from "vitest";
import { tradesOfGrid } from "../../src/scheduler/grid-request.js";
import { usePricer } from "../support/backend.js";
import { basket } from "../support/baskets.js";
import { inBrowser, useBrowser } from "../support/browser.js";
import { runIn, useSite } from "../support/bundles.js";
import { expectConverged, expectHonest, expectOutputs } from "../support/promise.js";
import { MODELS, randomGrids } from "../support/random.js";
import { BLACK_SCHOLES, trade } from "../support/trades.js";

const cpu = usePricer("cpu");
/** More of them make a stress test. */
const GRIDS = Number(process.env.STRIKEWAVE_WEBGL_GRIDS ?? 12);
const SMILE = [80, 90, 100, 110, 120].map((strike) => trade(BLACK_SCHOLES, { strike }));

async function call({ createPricer }, [name, ...args]) {
  const pricer = await createPricer({ backend: "webgl" });
  return pricer[name](...args).finally(() => pricer.dispose());
}

/** Prices whole, then with one thing broken, and then with it mended. */
async function priceWithFault({ createPricer }, { fault, trades }) {
  const gl = WebGL2RenderingContext.prototype;
  const { drawArrays, texImage2D, shaderSource } = gl;
  const { WebGL2Kernel } = (await loadGpuJs()).default;
  const { lookupKernelValueType } = WebGL2Kernel;
  const edited = (from, to) =>
    (gl.shaderSource = function (shader, text) {
      shaderSource.call(this, shader, text.replace(from, to));
    });
  const faults = {
    "a dropped draw": () => (gl.drawArrays = () => {}),
    "a dropped upload": () =>
      (gl.texImage2D = function (...args) {
        texImage2D.apply(this, args.at(-1) ? [...args.slice(0, -1), null] : args);
      }),
    "an error": () =>
      (gl.drawArrays = function (...args) {
        drawArrays.apply(this, args);
        this.enable(-1);
      }),
    "a lost context": () =>
      (gl.drawArrays = function () {
        this.getExtension("WEBGL_lose_context").loseContext();
      }),
    "a loop cut short": () => edited(/LOOP_MAX = \d+/, "LOOP_MAX = 4"),
    "half precision": () =>
      edited("return texel[channel];", "return unpackHalf2x16(packHalf2x16(vec2(texel[channel]))).x;"),
    "a fall to the CPU": () => (WebGL2Kernel.lookupKernelValueType = () => null),
  };
  const pricer = await createPricer({ backend: "webgl" });
  const attempt = () => pricer.price(trades).catch(({ code, message }) => ({ code, message }));
  faults[fault]();
  const broken = await attempt();
  Object.assign(gl, { drawArrays, texImage2D, shaderSource });
  Object.assign(WebGL2Kernel, { lookupKernelValueType });
  return { broken, mended: await attempt() };
}

inBrowser("the back end webgl", () => {
  const [open, site] = [useBrowser("webgl"), useSite("esbuild", { hasGpuJs: true })];
  const onWebgl = async (...args) => runIn(await open(site()), "worker", call, args);

  test.each(Object.keys(MODELS))("keeps the promise on random grids under %s", async (type) => {
    const trades = randomGrids(type, { seed: 10, grids: GRIDS })
      .flatMap(tradesOfGrid)
      .map(({ id: _, ...rest }) => rest);
    const references = await (await cpu()).price(trades, { tolerance: 1e-10 });
    const page = await open(site());
    let [summed, worst] = [0, 0];
    for (const tolerance of [1e-4, 1e-6, 4e-7]) {
      const results = JSON.parse(
        await runIn(
          page,
          "worker",
          async ({ createPricer }, text) => {
            const pricer = await createPricer({ backend: "webgl" });
            return JSON.stringify(await pricer.price(...JSON.parse(text)));
          },
          JSON.stringify([trades, { tolerance }]),
        ),
      );
      for (const [index, { error, price, errorEstimate }] of references.entries()) {
        const result = results[index];
        if (error) expect(result).toEqual({ error });
        else expectHonest(result, trades[index], { price, uncertainty: errorEstimate }, tolerance);
        if (result.backend !== "webgl") continue;
        summed++;
        worst = Math.max(worst, (Math.abs(result.price - price) - errorEstimate) / result.errorEstimate);
      }
    }
    if (process.env.STRIKEWAVE_WEBGL_GRIDS)
      console.log(`${type}: ${summed} of ${3 * trades.length} on WebGL, worst ${worst}`);
    expect(summed).toBeGreaterThan(trades.length / 2);
  });

  test("gives Greeks and implied vols within their bounds", async () => {
    const outputs = ["delta", "gamma", "vega", "theta", "rho", "impliedVol"];
    const results = await onWebgl("price", SMILE, { outputs, tolerance: 1e-5 });
    const references = await (await cpu()).price(SMILE, { outputs, tolerance: 1e-11 });
    for (const [index, reference] of references.entries()) {
      expectConverged(results[index], SMILE[index], reference, 1e-5);
      const truths = Object.fromEntries(outputs.map((name) => [name, reference[name]]));
      expectOutputs(results[index], SMILE[index], { outputs: truths }, 1e-5);
    }
    expect(results[2]).toMatchObject({ backend: "webgl", precision: "f32", method: "cos" });
  });

  test("leaves to the CPU what f32 cannot reach, and says so", async () => {
    const [result] = await onWebgl("price", [SMILE[2]], { tolerance: 1e-10 });
    const [reference] = await (await cpu()).price([SMILE[2]], { tolerance: 1e-12 });
    expectConverged(result, SMILE[2], { price: reference.price, uncertainty: reference.errorEstimate }, 1e-10);
    expect(result).toMatchObject({ backend: "cpu", precision: "f64", warnings: [{ code: "beyond-webgl" }] });
  });

  test("refuses other contracts and methods, each trade for itself", async () => {
    const others = [
      trade(BLACK_SCHOLES, { type: "american" }),
      trade(BLACK_SCHOLES, { type: "barrier", knock: "out", lower: 80, dates: 4 }),
      trade(BLACK_SCHOLES, {}, { spot: 100, rate: 0, dividends: [{ time: 0.5, amount: 1 }] }),
      trade({ type: "local-levy", variance: [0.04, 0] }),
      basket(),
    ];
    const refused = (text) => ({ error: { code: "unsupported", message: expect.stringContaining(text) } });
    const results = await onWebgl("price", [...others, SMILE[0]]);
    expect(results).toMatchObject([...others.map(() => refused("prices only european")), { backend: "webgl" }]);
    for (const method of ["sinh", "hilbert", { name: "cos", N: 64 }])
      expect(await onWebgl("price", [SMILE[0]], { method })).toEqual([refused("only the method cos")]);
  });

  test("verify passes on its suite", async () => {
    const report = await onWebgl("verify");
    expect(report).toMatchObject({ passed: true, skipped: 0, adapter: { name: expect.stringMatching(/SwiftShader/) } });
    expect(report.compared).toBeGreaterThan(4000);
    expect(Object.keys(report.coverage).filter((key) => !key.startsWith("cos f32 against"))).toEqual([]);
  });

  test("verify does not count what the CPU priced", async () => {
    expect(await onWebgl("verify", SMILE, { tolerance: 1e-10 })).toMatchObject({
      passed: false,
      compared: 0,
      skipped: 5,
    });
  });

  test.for([
    ["a dropped draw", "differ from the CPU's", true],
    ["a dropped upload", "differ from the CPU's", true],
    ["an error", "gave the error", true],
    ["a lost context", "context was lost", true],
    ["a loop cut short", "differ from the CPU's", false],
    ["half precision", "differ from the CPU's", false],
    ["a fall to the CPU", "fell back to the CPU", false],
  ])("gives no price after %s", async ([fault, reason, passes]) => {
    const { broken, mended } = await runIn(await open(site()), "worker", priceWithFault, { fault, trades: SMILE });
    expect(broken).toEqual({ code: "device", message: expect.stringContaining(reason) });
    if (passes) expect(mended).toMatchObject(SMILE.map(() => ({ backend: "webgl", converged: true })));
    else expect(mended).toEqual(broken);
  });
});
