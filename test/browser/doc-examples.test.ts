import { describe, test } from "vitest";
import { inBrowser, useBrowser } from "../support/browser.js";
import { useSite } from "../support/bundles.js";
import { blocksOf, expectPrintedAsShown } from "../support/docs.js";

const PAGE = `<!doctype html><link rel="icon" href="data:,">
  <script>printed = []; console.log = (...values) => printed.push(values.join(" "));</script>
  <script type="module" src="./main.js"></script>`;

inBrowser("the docs' examples", () => {
  const open = useBrowser("webgl");

  describe.for(blocksOf("browser"))("at %s", ([, { code, files }]) => {
    const site = useSite("vite", { hasGpuJs: true, sources: { ...files, "index.html": PAGE, "main.js": code } });

    test("print what they show", async () => {
      const page = await open(site());
      const count = code.split("console.log(").length - 1;
      await page.waitForFunction((count) => globalThis.printed.length >= count, count, { timeout: 60_000 });
      expectPrintedAsShown(code, await page.evaluate("printed"));
    });
  });
});
