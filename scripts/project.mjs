// Plain JavaScript, because setup.mjs needs it before anything is installed.

import { spawnSync } from "node:child_process";
import { join } from "node:path";
import { fileURLToPath } from "node:url";

/** @type {string} */
export const ROOT = fileURLToPath(new URL("..", import.meta.url));

/**
 * Vendors' files are not ours to publish. The tests and the benchmark use them where this folder has them.
 * @type {string}
 */
export const REAL_CHAINS = process.env.STRIKEWAVE_CHAINS ?? join(ROOT, "../shared/chains");

/**
 * Runs a command in the project's root, and exits with its status if it fails.
 * @param {string} command
 * @param {string[]} args
 * @param {import("node:child_process").SpawnSyncOptions} [options]
 * @returns {void}
 */
export function run(command, args, options = {}) {
  const { status, error } = spawnSync(command, args, { cwd: ROOT, stdio: "inherit", ...options });
  if (error) console.error(`${command}: ${error.message}`);
  if (status !== 0) process.exit(status ?? 1);
}

/**
 * Runs a script of an installed package, given its path under node_modules.
 * @param {string} script
 * @param {string[]} args
 * @param {import("node:child_process").SpawnSyncOptions} [options]
 * @returns {void}
 */
export function runTool(script, args, options) {
  run(process.execPath, [join(ROOT, "node_modules", script), ...args], options);
}
