import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import writeWorkbook from "write-excel-file/node";
import { readChain } from "../../src/index.js";
import { usePricer } from "../support/backend.js";
import { inBrowser, useBrowser, useExplorer } from "../support/browser.js";
import { ROOT } from "../support/command.js";
import {
  backendsOf,
  button,
  downloaded,
  expectQuote,
  expectSurface,
  field,
  noteBeside,
  set,
} from "../support/explorer.js";
import { trade } from "../support/trades.js";

const cpu = usePricer("cpu");
const EXAMPLE = readFileSync(join(ROOT, "examples/chain.csv"), "utf8");
const MATRIX = "Strike,0.5y,1y\n90,24%,23%\n100,20%,20.5%\n110,18%,19%\n120,17.5%,18%\n";

const fitOnCpu = async (model, text, options) =>
  (await cpu()).calibrate({ model, chain: await readChain(text, options) });
const shownFit = async (page) => JSON.parse(await downloaded(page, "Download the fit"));

function drop(page, name, text) {
  return page.evaluate(
    ([name, text]) => {
      const dataTransfer = new DataTransfer();
      dataTransfer.items.add(new File([text], name));
      document
        .querySelector(".drop")
        .dispatchEvent(new DragEvent("drop", { dataTransfer, bubbles: true, cancelable: true }));
    },
    [name, text],
  );
}

inBrowser("the view Calibrate, with WebGPU", () => {
  const [open, explorer] = [useBrowser("webgpu"), useExplorer()];
  const url = () => `${explorer()}#calibrate`;

  test("fits the example as the CPU does, draws it, and takes it into Price", async () => {
    const page = await open(url());
    await button(page, "Use the example").click();
    const [fit, expected] = [await shownFit(page), await fitOnCpu("heston", EXAMPLE)];
    expect(fit.rmse).toBeCloseTo(expected.rmse, 8);
    for (const name of ["v0", "kappa", "theta", "xi", "rho"])
      expect(fit.model[name] / expected.model[name]).toBeCloseTo(1, 4);
    await page.getByRole("cell", { name: `${(100 * expected.rmse).toFixed(3)} vol points` }).waitFor();
    expect(await page.locator(".smiles svg").count()).toBe(expected.expiries.length);
    expect(await page.locator(".report > figure [aria-label=dot] > *").count()).toBe(expected.quotes.length);

    await button(page, "Price with this heston").click();
    expect(await field(page, "model.kappa").inputValue()).toBe(String(fit.model.kappa));
    const fitted = trade(fit.model, { strike: 1250 }, fit.market);
    await expectQuote(page, fitted);
    expect(backendsOf(await expectSurface(page, fitted))).toEqual(["gpu"]);
    await button(page, "Use flat rates").click();
    await expectQuote(page, trade(fit.model, { strike: 1250 }, { spot: 1250, rate: 0.03, dividendYield: 0.01 }));
  });

  test("asks beside a field for what a dropped file does not say, and shows its name as text", async () => {
    const page = await open(url());
    const name = "<img src=x>.csv";
    await drop(page, name, MATRIX);
    const { message } = await readChain(MATRIX, { name }).catch((error) => error);
    expect(await noteBeside(page, "spot", /--spot/)).toBe(message);
    await set(page, { spot: "abc" });
    expect(await noteBeside(page, "spot", /abc/)).toContain("options.spot must be a number above 0");
    await set(page, { spot: 100, rate: 0.03 });
    const expected = await fitOnCpu("heston", MATRIX, { spot: 100, rate: 0.03 });
    await expect.poll(async () => (await shownFit(page)).market, { timeout: 60_000 }).toEqual(expected.market);
    expect((await shownFit(page)).rmse).toBeCloseTo(expected.rmse, 6);
    expect(await page.locator(".title:visible").innerText()).toContain(`fitted to ${name}`);

    await set(page, { weights: "spread" });
    expect(await noteBeside(page, "weights", /spread/)).toMatch(/^options\.weights/);

    await drop(page, "notes.txt", "no chain here");
    await page.getByRole("group", { name: "Chain" }).getByRole("alert").filter({ hasText: "notes.txt" }).waitFor();
    expect([await field(page, "spot").inputValue(), await button(page, "Download the fit").count()]).toEqual(["", 0]);
  });

  test("keeps what was typed before the first file", async () => {
    const page = await open(url());
    await page.getByText("Where the file does not say").click();
    await set(page, { spot: 1251 });
    await button(page, "Use the example").click();
    expect((await shownFit(page)).market.spot).toBe(1251);
  });

  test("reads a chosen workbook, ranks several models, and takes any of them", async () => {
    const page = await open(url());
    const rows = EXAMPLE.trim()
      .split("\n")
      .map((line) => line.split(",").map((value) => ({ value })));
    await page.getByRole("checkbox", { name: "nig" }).check();
    const [chooser] = await Promise.all([page.waitForEvent("filechooser"), button(page, "Choose a file").click()]);
    await chooser.setFiles({
      name: "chain.xlsx",
      mimeType: "application/zip",
      buffer: await writeWorkbook(rows).toBuffer(),
    });
    const {
      alternatives: [nig],
    } = await shownFit(page);
    expect(nig.rmse).toBeCloseTo((await fitOnCpu("nig", EXAMPLE)).rmse, 8);
    await button(page, "Price with this nig").click();
    await expectQuote(page, trade(nig.model, { strike: 1250 }, nig.market));

    await page.getByRole("link", { name: "Calibrate" }).click();
    for (const name of ["nig", "heston"]) await page.getByRole("checkbox", { name }).uncheck();
    await page.getByRole("group", { name: "Models" }).getByRole("alert").filter({ hasText: "at least one" }).waitFor();
  });
});
