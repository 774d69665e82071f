// Runs a command with a WebGPU adapter in its environment.

import { DRIVERS, type FoundAdapter, findAnyAdapter, findDriver } from "./adapters.js";
import { run } from "./project.mjs";

const USAGE = `Usage: npm run with-adapter -- CHOICE COMMAND [ARGUMENT…]
  ${DRIVERS.join(", ")}  that driver, fetched if need be
  any                    the machine's adapter, or else a software one, fetched if need be
  present                the same, but nothing is fetched, and the command runs even with no adapter`;

function fail(message: string): never {
  console.error(message);
  process.exit(2);
}

function choose(choice: string): FoundAdapter | undefined {
  const driver = DRIVERS.find((name) => name === choice);
  if (driver)
    return findDriver(driver, { fetch: true }) ?? fail(`${driver} could not be had; see docs/development.md.`);
  if (choice !== "any" && choice !== "present") fail(USAGE);
  // Someone who has named a driver means it.
  if (process.env.VK_ICD_FILENAMES || process.env.VK_DRIVER_FILES) return undefined;
  return findAnyAdapter({ fetch: choice === "any" });
}

const [choice, command, ...args] = process.argv.slice(2);
if (!command) fail(USAGE);
const env = { ...process.env, ...choose(choice)?.environment };
run(command === "node" ? process.execPath : command, args, { env });
