// Installs the dependencies and builds the package, each only if it is out of date.

import { createHash } from "node:crypto";
import { existsSync, readdirSync, readFileSync, rmSync, statSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { ROOT, run } from "./project.mjs";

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
 * Runs npm unless the stamp records that it last succeeded on the same inputs.
 * @param {{ stamp: string, inputs: string[], says: string, npm: string[] }} step
 * @returns {void}
 */
function refresh({ stamp, inputs, says, npm }) {
  const hash = createHash("sha256");
  for (const file of inputs.flatMap(filesUnder)) hash.update(file).update(readFileSync(join(ROOT, file)));
  const [digest, path] = [hash.digest("hex"), join(ROOT, stamp)];
  if (existsSync(path) && readFileSync(path, "utf8") === digest) return;
  console.error(says);
  rmSync(path, { force: true });
  // On Windows npm is a batch file, which needs a shell.
  run("npm", npm, { shell: process.platform === "win32" });
  writeFileSync(path, digest);
}

refresh({
  stamp: "node_modules/.setup-stamp",
  inputs: ["package-lock.json"],
  says: "Installing dependencies…",
  npm: ["ci", "--include=dev", "--no-audit", "--no-fund", "--loglevel=error"],
});
refresh({
  stamp: "dist/.setup-stamp",
  inputs: ["package-lock.json", "tsconfig.json", "scripts/generate.ts", "shaders", "src"],
  says: "Building…",
  npm: ["run", "--silent", "build"],
});
