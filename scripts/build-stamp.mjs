// Tells whether the built package is that of the present sources.

import { createHash } from "node:crypto";
import { existsSync, readdirSync, readFileSync, statSync } from "node:fs";
import { join } from "node:path";
import { ROOT } from "./project.mjs";

const INPUTS = ["package-lock.json", "tsconfig.json", "examples/chain.csv", "scripts", "shaders", "src"];

/**
 * Holds a digest of the inputs. Every build empties dist/, so the stamp cannot outlive its build.
 * @type {string}
 */
export const STAMP = join(ROOT, "dist/.setup-stamp");

/**
 * @param {string} path a file or a folder, from the root
 * @returns {string[]}
 */
function filesUnder(path) {
  if (!statSync(join(ROOT, path)).isDirectory()) return [path];
  const names = readdirSync(join(ROOT, path)).filter((name) => name !== "generated");
  return names.sort().flatMap((name) => filesUnder(join(path, name)));
}

/** @returns {string} */
export function digestOfInputs() {
  const hash = createHash("sha256");
  for (const file of INPUTS.flatMap(filesUnder)) hash.update(file).update(readFileSync(join(ROOT, file)));
  return hash.digest("hex");
}

/** @returns {boolean} */
export function isBuilt() {
  return existsSync(join(ROOT, "schemas")) && existsSync(STAMP) && readFileSync(STAMP, "utf8") === digestOfInputs();
}
