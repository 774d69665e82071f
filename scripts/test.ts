// Runs the test suite with the GPU tests on every adapter chosen here. vitest.config.ts makes a project of each.

import { DRIVERS, type FoundAdapter, findAnyAdapter, findDriver } from "./adapters.js";
import { findBrowser } from "./browser.js";
import { runTool } from "./project.mjs";
import { findRedis } from "./redis.js";

const inCi = !["", "0", "false"].includes(process.env.CI ?? "");
/** A list such as "lavapipe,swiftshader". Each driver that it names is required. */
const wanted = process.env.STRIKEWAVE_TEST_DRIVERS?.split(",");

function fail(message: string): never {
  console.error(`${message} See docs/development.md.`);
  process.exit(1);
}

function requireDriver(name: string): FoundAdapter {
  const driver =
    DRIVERS.find((known) => known === name) ?? fail(`A driver must be one of ${DRIVERS.join(", ")}; got "${name}".`);
  return findDriver(driver, { fetch: true }) ?? fail(`The tests need ${driver}, which could not be had.`);
}

const adapters = wanted ? wanted.map(requireDriver) : [findAnyAdapter({ fetch: true }) ?? []].flat();
if (adapters.length === 0 && inCi) fail("No WebGPU adapter could be had, and in CI the GPU tests may not be skipped.");

const redis = findRedis({ fetch: true });
if (!redis && inCi) fail("No redis-server could be had, and in CI the queue's tests may not be skipped.");

const browser = findBrowser();
if (!browser && inCi) fail("No Chromium was found, and in CI the browser's tests may not be skipped.");

const env = { ...process.env, STRIKEWAVE_TEST_ADAPTERS: JSON.stringify(adapters) };
runTool("vitest/vitest.mjs", ["run", ...process.argv.slice(2)], { env });

if (adapters.length > 0) console.error(`The GPU tests ran on: ${adapters.map(({ label }) => label).join(", ")}.`);
else console.error("\n*** THE GPU TESTS WERE SKIPPED: no WebGPU adapter could be had. See docs/development.md. ***\n");
if (!redis)
  console.error("\n*** THE QUEUE'S TESTS WERE SKIPPED: no redis-server could be had. See docs/development.md. ***\n");
if (!browser)
  console.error("\n*** THE BROWSER'S TESTS WERE SKIPPED: no Chromium was found. See docs/development.md. ***\n");
