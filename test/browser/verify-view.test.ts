import { readdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, onTestFinished, test } from "vitest";
import { serveFolder } from "../../src/io/static-server.js";
import { inBrowser, useBrowser, useExplorer } from "../support/browser.js";
import { strikewave, useFiles } from "../support/command.js";
import { button, noteBeside, set } from "../support/explorer.js";

const rowsOf = (page, name) =>
  page
    .getByRole("region", { name })
    .locator("tbody tr")
    .evaluateAll((rows) => rows.map((row) => [...row.cells].map((cell) => cell.textContent)));

async function copiedResult(page) {
  await button(page, "Copy the result").click();
  await page.getByText("Copied.").waitFor();
  return page.evaluate(() => navigator.clipboard.readText());
}

inBrowser("the view Verify", () => {
  const explorer = useExplorer();
  const url = () => `${explorer()}#verify`;

  inBrowser.each([
    ["webgpu", "WebGPU", "quick"],
    ["webgl", "WebGL", "full"],
  ])("in a browser with %s", (kind, name, suite) => {
    const open = useBrowser(kind);

    test(`passes the ${suite} suite, times the benchmark, and copies both`, async () => {
      const page = await open(url());
      await set(page, { suite });
      await button(page, "Run the suite").click();
      const text = await copiedResult(page);
      expect(text).toMatch(new RegExp(`^strikewave \\S+, the ${suite} suite on ${name}\nBrowser: .*Chrome`));
      expect(text).toMatch(/Adapter: .*swiftshader.*, a software adapter/i);
      expect(text).toMatch(/Passed: \d{4} compared, 0 skipped\./);
      expect(text).toContain(await page.locator(".verdict").innerText());

      const differences = await rowsOf(page, "Worst differences");
      expect(differences.length).toBeGreaterThanOrEqual(16);
      for (const [, , difference, allowed] of differences)
        expect(Number(difference)).toBeLessThanOrEqual(Number(allowed));
      const [[workload, prices, , , , , , missed, gap]] = await rowsOf(page, "Benchmark");
      expect([workload, prices, missed]).toEqual(["european", "1,048,576", "0"]);
      expect(gap).toMatch(/^0\.\d\d ok$/);
      expect(Number.parseFloat(gap)).toBeGreaterThan(0);
      expect(text).toContain(gap);

      await page.setViewportSize({ width: 340, height: 640 });
      expect(await page.evaluate(() => document.documentElement.scrollWidth - innerWidth)).toBe(0);
    });
  });

  inBrowser("with WebGPU", () => {
    const [open, file] = [useBrowser("webgpu"), useFiles()];

    test("says that a stopped run is not finished", async () => {
      const page = await open(url());
      await button(page, "Run the suite").click();
      await page.getByText("Comparing with the CPU").waitFor();
      await button(page, "Stop").click();
      const text = await copiedResult(page);
      expect([text.includes("Not finished."), text.includes("Passed")]).toEqual([true, false]);
    });

    test("fails a GPU whose sums are wrong, in a copy of the page under a static host's folder", async () => {
      const copy = file("host/tools/pricer");
      expect(strikewave(["explore", "--out", copy]).status).toBe(0);
      for (const path of readdirSync(copy).map((name) => join(copy, name)))
        writeFileSync(
          path,
          readFileSync(path, "utf8").replace("to_complex(ZERO))[0];", "to_complex(to_real(1e-4)))[0];"),
        );
      const host = await serveFolder(file("host"));
      onTestFinished(() => void host.server.close());
      const page = await open(`${host.url}tools/pricer/index.html#verify`);
      await set(page, { suite: "quick" });
      await button(page, "Run the suite").click();
      expect(await page.locator(".verdict").first().innerText()).toMatch(/^Failed: .* The GPU and the CPU disagree/);
    });
  });

  inBrowser("in a browser with no GPU", () => {
    const open = useBrowser("neither");

    test("says so, and passes nothing", async () => {
      const page = await open(url());
      await button(page, "Run the suite").click();
      expect(await noteBeside(page, "device", /neither/)).toContain("no GPU to verify");
      expect(await page.locator(".verdict").count()).toBe(0);
    });
  });
});
