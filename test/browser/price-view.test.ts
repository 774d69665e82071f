import { expect, test } from "vitest";
import { usePricer } from "../support/backend.js";
import { inBrowser, useBrowser, useExplorer } from "../support/browser.js";
import { node } from "../support/command.js";
import {
  backendsOf,
  button,
  drawn,
  expectQuote,
  expectSurface,
  field,
  noteBeside,
  reading,
  set,
  settled,
  surfaceRows,
} from "../support/explorer.js";
import { BLACK_SCHOLES, barrierTrade, CDS, DOWN_AND_OUT, HESTON, MARKET, trade } from "../support/trades.js";

const cpu = usePricer("cpu");
const eventually = (read) => expect.poll(read, { timeout: 60_000 });
const UNDER_BLACK_SCHOLES = { "model.type": "black-scholes", "model.sigma": 0.2 };

/** Reads a line of a plot back into the data's units, by the plot's own scales. */
function pointsOf(page, part, line) {
  return page
    .locator(`[data-part=${part}] [aria-label=line] path`)
    .nth(line)
    .evaluate((path) => {
      const plot = path.closest("figure") ?? path.closest("svg");
      const pairs = path
        .getAttribute("d")
        .split(/[MLZ]/)
        .filter(Boolean)
        .map((pair) => pair.split(",").map(Number));
      return pairs.map(([x, y]) => [plot.scale("x").invert(x), plot.scale("y").invert(y)]);
    });
}

inBrowser("the view Price", () => {
  const url = useExplorer();

  inBrowser.each([
    ["webgpu", "gpu", "WebGPU"],
    ["webgl", "webgl", "WebGL"],
    ["neither", "cpu", "CPU"],
  ])("in a browser with %s", (kind, backend, name) => {
    const open = useBrowser(kind);

    test(`prices on ${backend}, names it, and follows a slider`, async () => {
      const page = await open(url());
      await expectQuote(page, trade());
      const rows = await expectSurface(page, trade());
      expect([rows.length, backendsOf(rows)]).toEqual([8192, [backend]]);
      const [device, adapter] = await reading(page, "device").allInnerTexts();
      expect([device, adapter]).toEqual([
        name,
        expect.stringMatching(kind === "neither" ? /64 bits/ : /swiftshader.*software/i),
      ]);
      expect(await reading(page, "prices a second").first().innerText()).toMatch(/^[1-9][\d,.]*$/);
      const largest = Math.max(...rows.map(({ errorEstimate }) => errorEstimate));
      expect(await reading(page, "largest error estimate").first().innerText()).toBe(largest.toExponential(1));

      await page.locator("[data-part=surface] [aria-label=contour]").waitFor();
      const before = await drawn(page, "surface", "contour");
      await page.getByLabel("rho slider").fill("0.3");
      await set(page, { quantity: "delta" });
      const moved = trade({ ...HESTON, rho: 0.3 });
      await expectQuote(page, moved);
      expect(backendsOf(await expectSurface(page, moved, { outputs: ["delta"] }))).toEqual([backend]);
      await eventually(() => drawn(page, "surface", "contour")).not.toEqual(before);
    });
  });

  inBrowser("with WebGL alone", () => {
    const open = useBrowser("webgl");

    test("leaves other contracts to the CPU, unless told to use a device that cannot", async () => {
      const page = await open(url());
      await set(page, { ...UNDER_BLACK_SCHOLES, "contract.type": "american" });
      await expectQuote(page, trade(BLACK_SCHOLES, { type: "american" }), 1e-7);
      expect(await reading(page, "device").first().innerText()).toBe("CPU");
      await set(page, { "options.backend": "webgl" });
      expect(await noteBeside(page, "options.backend", /prices only european/)).toMatch(/^The back end webgl/);
      await set(page, { "options.backend": "gpu" });
      expect(await noteBeside(page, "options.backend", /WebGPU adapter/)).toMatch(/^No WebGPU adapter was found/);
    });
  });

  inBrowser("with WebGPU", () => {
    const open = useBrowser("webgpu");

    test("draws the smile that the CPU finds", async () => {
      const page = await open(url());
      const points = await pointsOf(page, "smile", 1);
      const results = await (await cpu()).price(
        points.map(([strike]) => trade(HESTON, { strike })),
        { outputs: ["impliedVol"], tolerance: 1e-9 },
      );
      expect(points).toHaveLength(81);
      for (const [index, [, vol]] of points.entries()) expect(vol / 100).toBeCloseTo(results[index].impliedVol, 4);
    });

    test("draws a Bermudan's boundary, and prices it on the GPU when told to", async () => {
      const page = await open(url());
      await settled(page);
      const terms = { "contract.type": "bermudan", "contract.dates.perYear": 4, "options.tolerance": 1e-4 };
      await set(page, { ...UNDER_BLACK_SCHOLES, ...terms });
      const bermudan = trade(BLACK_SCHOLES, { type: "bermudan", dates: { perYear: 4 } });
      await expectQuote(page, bermudan);
      const [{ boundary }] = await (await cpu()).price([bermudan], { outputs: ["boundary"], tolerance: 1e-9 });
      const near = boundary.times.map((time, date) => [
        expect.closeTo(time, 3),
        expect.closeTo(boundary.upper[date], 1),
      ]);
      await eventually(() => pointsOf(page, "path", -1)).toEqual(near);
      await set(page, { "options.backend": "gpu" });
      expect(backendsOf(await expectSurface(page, bermudan, { tolerance: 1e-4 }))).toEqual(["gpu"]);
    });

    test("draws a barrier's survival, and a CDS's term structure", async () => {
      const page = await open(url());
      const dates = { perYear: 12 };
      await set(page, { ...UNDER_BLACK_SCHOLES, "contract.type": "barrier", "contract.dates.perYear": 12 });
      const barrier = barrierTrade(DOWN_AND_OUT, { dates });
      await expectSurface(page, barrier);
      const [{ survival }] = await (await cpu()).price([barrier], { outputs: ["survival"] });
      const last = [expect.closeTo(1, 3), expect.closeTo(100 * survival.probabilities.at(-1), 2)];
      await eventually(async () => (await pointsOf(page, "path", 0)).at(-1)).toEqual(last);

      await set(page, { "contract.type": "cds", "contract.barrier": 70, quantity: "parSpread" });
      const cds = barrierTrade(CDS, { dates, spread: 0.01, maturity: 5 });
      await expectQuote(page, cds);
      const rows = await expectSurface(page, cds);
      const spreads = rows.map(({ maturity, parSpread }) => [
        expect.closeTo(maturity, 3),
        expect.closeTo(1e4 * parSpread, 1),
      ]);
      await eventually(() => pointsOf(page, "surface", 0)).toEqual(spreads);
    });

    test("starts every model and every contract at values that price", async () => {
      const page = await open(url());
      await set(page, { "options.backend": "cpu" });
      for (const name of ["model.type", "contract.type"]) {
        const choices = await field(page, name).locator("option").allInnerTexts();
        expect(choices.length).toBeGreaterThan(6);
        for (const choice of choices) {
          await set(page, { [name]: choice });
          await settled(page);
          expect(await page.locator(".note:visible, .bad:visible").allInnerTexts(), choice).toEqual([]);
        }
        await set(page, { "model.type": "nig" });
      }
    });

    test("copies code that gives the surface", async () => {
      const page = await open(url());
      await set(page, {
        "model.type": "kou",
        "contract.right": "call",
        "options.backend": "cpu",
        quantity: "gamma",
        "options.tolerance": "1e-8",
      });
      await settled(page);
      await page.getByText("The code for this surface").click();
      await button(page, "Copy the code").click();
      await page.getByText("Copied.").waitFor();
      const code = await page.evaluate(() => navigator.clipboard.readText());
      const { stdout, stderr } = node([
        "--input-type=module",
        "--eval",
        `console.log = (values) => process.stdout.write(values.join());\n${code}`,
      ]);
      expect(stderr).toBe("");
      expect(stdout.split(",").map(Number)).toEqual(
        (await surfaceRows(page)).map(({ gamma }) => expect.closeTo(gamma, 9)),
      );
    });

    test("shows the library's message beside the field, as text, and goes on once it is mended", async () => {
      const page = await open(url());
      await settled(page);
      const faults = [
        ["model.rho", 2, trade({ ...HESTON, rho: 2 })],
        ["model.v0", "<b>1</b>", trade({ ...HESTON, v0: "<b>1</b>" })],
        ["market.spot", "", trade(HESTON, {}, { ...MARKET, spot: undefined })],
        ["contract.maturity", -1, trade(HESTON, { maturity: -1 })],
      ];
      for (const [name, value, bad] of faults) {
        const good = await field(page, name).inputValue();
        await set(page, { [name]: value });
        const [{ error }] = await (await cpu()).price([bad]);
        expect(await noteBeside(page, name, /must be/)).toBe(error.message);
        expect(await field(page, name).getAttribute("aria-invalid")).toBe("true");
        expect(await page.locator("[data-part=quote]").getAttribute("aria-busy")).toBe("true");
        expect(await button(page, "Download the CSV").isDisabled()).toBe(true);
        await set(page, { [name]: good });
        await expectQuote(page, trade());
      }
      await set(page, { "options.tolerance": 1 });
      expect(await noteBeside(page, "options.tolerance", /must be/)).toContain("from 1e-12 to 0.01");
      await set(page, { "options.tolerance": "", "options.backend": "cpu", "market.rate": 3 });
      expect(await noteBeside(page, "market.rate", /percent/)).toContain("Write 5% as 0.05");
      await set(page, { "model.type": "nig", "model.beta": 50 });
      await page.getByRole("group", { name: "Model" }).getByRole("alert").filter({ hasText: "beta" }).waitFor();
    });

    test("shows only digits that hold, and says why a plot is empty", async () => {
      const page = await open(url());
      await set(page, {
        "options.backend": "cpu",
        ...UNDER_BLACK_SCHOLES,
        "contract.strike": 70,
        "contract.maturity": 0.05,
      });
      await expectQuote(page, trade(BLACK_SCHOLES, { strike: 70, maturity: 0.05 }));
      expect(await reading(page, "price").first().innerText()).toMatch(/^\d\.\d+e-1\d ± /);
      expect(await reading(page, "delta").innerText()).toBe("0.0000");
      await set(page, { "contract.type": "american", "contract.right": "call", "market.dividendYield": 0 });
      await page.getByText("It never pays to exercise before maturity.").waitFor();
      await set(page, { "contract.maturity": 0 });
      await page.getByText("The trade has expired.").waitFor();
      expect(await reading(page, "price").first().innerText()).toMatch(/^30(\.0* ±.*)?$/);
    });

    test("scales an amount's slider to what is typed", async () => {
      const page = await open(url());
      await set(page, { "contract.strike": 1.08 });
      await page.getByLabel("strike slider").press("ArrowRight");
      expect(await field(page, "contract.strike").inputValue()).toBe("1.09");
    });

    test("says when a price is not within the tolerance", async () => {
      const page = await open(url());
      const atom = { "model.sigma": 0, "contract.type": "digital", "market.dividendYield": 0 };
      await set(page, {
        "options.backend": "cpu",
        ...UNDER_BLACK_SCHOLES,
        ...atom,
        "contract.strike": "100.00000000000001",
        "market.rate": "1.4e-16",
      });
      await settled(page);
      expect(await reading(page, "price").last().innerText()).toMatch(/^NOT within tolerance/);
    });

    test("answers while a long price runs, stops it, and drops it for newer input", async () => {
      const page = await open(url());
      await settled(page);
      // Minutes of work.
      const slow = { "options.tolerance": "1e-9", "contract.type": "american" };
      await set(page, slow);
      await button(page, "Stop").waitFor();
      await page.getByRole("link", { name: "Calibrate" }).click();
      await button(page, "Use the example").click();
      await button(page, "Price with this heston").waitFor();
      await page.getByRole("link", { name: "Price" }).click();
      await button(page, "Stop").click();
      await button(page, "Start again").waitFor();
      expect(await page.locator("[data-part=surface]").getAttribute("aria-busy")).toBe("true");

      await page.keyboard.press("Enter");
      await button(page, "Stop").waitFor();
      await set(page, { "contract.strike": 101, "contract.type": "european", "options.tolerance": "" });
      await expectQuote(page, trade(HESTON, { strike: 101 }));
    });

    test("works by keyboard alone", async () => {
      const page = await open(url());
      await settled(page);
      const tabTo = async (locator) => {
        for (let presses = 0; presses < 60; presses++) {
          await page.keyboard.press("Tab");
          if (await locator.evaluate((element) => element === document.activeElement)) return;
        }
        throw new Error(`Tab never reached ${locator}`);
      };
      await tabTo(page.getByLabel("strike slider"));
      for (const _ of [1, 2, 3]) await page.keyboard.press("ArrowRight");
      await expectQuote(page, trade(HESTON, { strike: 103 }));
      for (const target of [
        page.getByRole("link", { name: "Calibrate" }),
        button(page, "Use the example"),
        button(page, "Price with this heston"),
      ]) {
        await tabTo(target);
        await page.keyboard.press("Enter");
      }
      await page.getByText("curves fitted to example.csv").waitFor();
      expect(await page.evaluate(() => document.activeElement.textContent)).toBe("Price");
    });

    test("fits a narrow screen", async () => {
      const page = await open(url(), { viewport: { width: 340, height: 640 } });
      const overflow = () => page.evaluate(() => document.documentElement.scrollWidth - innerWidth);
      await set(page, { ...UNDER_BLACK_SCHOLES, "contract.type": "barrier" });
      await settled(page);
      await page.locator("[data-part=path] svg").waitFor();
      expect(await overflow()).toBe(0);
      await page.getByRole("link", { name: "Calibrate" }).click();
      await button(page, "Use the example").click();
      await page.locator(".smiles").waitFor();
      expect(await overflow()).toBe(0);
    });
  });
});
