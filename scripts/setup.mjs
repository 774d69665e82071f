// Installs the dependencies and builds the package, each only if it is out of date.
// With --to-build, as npm's `prepare` runs it, nothing is installed unless there is something to build.

import { statSync } from "node:fs";
import { join } from "node:path";
import { isBuilt } from "./build-stamp.mjs";
import { ROOT, run } from "./project.mjs";

const INSTALL = [
  "ci",
  // Or npm would run `prepare`, which is this script. No dependency needs its own.
  "--ignore-scripts",
  // An npm that runs this script hands its flags down, as in `npm pack --dry-run` or `npm install --global`.
  ...["--include=dev", "--include=optional", "--no-dry-run", "--no-global", "--no-json"],
  ...["--no-audit", "--no-fund", "--loglevel=error"],
];

/**
 * @param {string} path from the root
 * @returns {number} 0 where there is no such file
 */
function modified(path) {
  return statSync(join(ROOT, path), { throwIfNoEntry: false })?.mtimeMs ?? 0;
}

/** @returns {boolean} */
function isInstalled() {
  // npm writes its own copy of the lock file at the end of every install.
  const isCurrent = modified("node_modules/.package-lock.json") >= modified("package-lock.json");
  return isCurrent && modified("node_modules/tsx") > 0;
}

/**
 * Leaves standard output to the caller, such as `npm pack --json`.
 * @param {string} saying
 * @param {string[]} args
 * @returns {void}
 */
function npm(saying, args) {
  console.error(saying);
  // On Windows npm is a batch file, which needs a shell.
  run("npm", args, { shell: process.platform === "win32", stdio: ["inherit", process.stderr, process.stderr] });
}

const needsBuild = !isBuilt();
const needsTools = needsBuild || !process.argv.includes("--to-build");
if (needsTools && !isInstalled()) npm("Installing dependencies…", INSTALL);
if (needsBuild) npm("Building…", ["run", "--silent", "build"]);
