// Installs the dependencies and builds the package, each only if it is out of date.

import { createHash } from "node:crypto";
import { existsSync, readdirSync, readFileSync, statSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { ROOT, run } from "./project.mjs";

const BUILD_INPUTS = ["package-lock.json", "tsconfig.json", "scripts/generate.ts", "shaders", "src"];
/** Holds a digest of the inputs. Every build empties dist/, so the stamp cannot outlive its build. */
const STAMP = join(ROOT, "dist/.setup-stamp");

/**
 * @param {string} path a file or a folder, from the root
 * @returns {string[]}
 */
function filesUnder(path) {
  if (!statSync(join(ROOT, path)).isDirectory()) return [path];
  const names = readdirSync(join(ROOT, path)).filter((name) => name !== "generated");
  return names.sort().flatMap((name) => filesUnder(join(path, name)));
}

/**
 * @param {string} path from the root
 * @returns {number} 0 where there is no such file
 */
function modified(path) {
  return statSync(join(ROOT, path), { throwIfNoEntry: false })?.mtimeMs ?? 0;
}

/**
 * @param {string} saying
 * @param {string[]} args
 * @returns {void}
 */
function npm(saying, args) {
  console.error(saying);
  // On Windows npm is a batch file, which needs a shell.
  run("npm", args, { shell: process.platform === "win32" });
}

// npm writes its own copy of the lock file at the end of every install.
if (modified("node_modules/.package-lock.json") < modified("package-lock.json") || !modified("node_modules/tsx")) {
  npm("Installing dependencies…", ["ci", "--include=dev", "--no-audit", "--no-fund", "--loglevel=error"]);
}

const hash = createHash("sha256");
for (const file of BUILD_INPUTS.flatMap(filesUnder)) hash.update(file).update(readFileSync(join(ROOT, file)));
const digest = hash.digest("hex");
if (!existsSync(STAMP) || readFileSync(STAMP, "utf8") !== digest) {
  npm("Building…", ["run", "--silent", "build"]);
  writeFileSync(STAMP, digest);
}
