import { readFileSync } from "node:fs";
import { pathToFileURL } from "node:url";
import { expect, test } from "vitest";
import { MAIN, node, useFiles } from "../support/command.js";
import { HESTON, trade } from "../support/trades.js";

const file = useFiles();

/** The URL of every module that the command imports. */
function loadedBy(args) {
  const log = file("loaded.txt", "");
  const hooks = file(
    "hooks.mjs",
    `import { appendFileSync } from "node:fs";
    export function load(url, context, next) {
      appendFileSync(${JSON.stringify(log)}, url + "\\n");
      return next(url, context);
    }`,
  );
  const register = file(
    "register.mjs",
    `import { register } from "node:module";
    register(${JSON.stringify(pathToFileURL(hooks))});`,
  );
  const { status, stderr } = node(["--import", pathToFileURL(register).href, MAIN, ...args]);
  expect(status, stderr).toBe(0);
  return readFileSync(log, "utf8").trim().split("\n");
}

test("to price a trade in JSON, the command loads no reader of tables, optimiser, plot or queue", () => {
  const loaded = loadedBy(["price", file("trade.json", trade(HESTON))]);
  expect(loaded).toContainEqual(expect.stringMatching(/dist\/pricer\.js$/));
  const packages = /node_modules\/(csv-parse|read-excel-file|ml-matrix|linkedom|@observablehq|bullmq|ioredis)\//;
  const folders = /dist\/(report\/|chains\/\w+\/|calibration\/calibrate|queue\/open-queue)/;
  expect(loaded.filter((url) => packages.test(url) || folders.test(url))).toEqual([]);
});

test("help loads no pricer", () => {
  expect(loadedBy(["--help"])).not.toContainEqual(expect.stringMatching(/dist\/pricer\.js$/));
});
