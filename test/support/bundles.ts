// A user's web project, with the built package in it, and what ordinary bundlers make of it.

import { appendFileSync, cpSync, mkdirSync, readFileSync, symlinkSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import * as esbuild from "esbuild";
import * as vite from "vite";
import { afterAll, beforeAll } from "vitest";
import { serveFolder } from "../../src/io/static-server.js";
import { ROOT, useFiles } from "./command.js";

/** Both run a function, given as text, on the library. */
const SOURCES = {
  "index.html": `<!doctype html><link rel="icon" href="data:,"><script type="module" src="./main.js"></script>`,
  "main.js": `import * as strikewave from "strikewave";
    globalThis.page = (code, input) => (0, eval)(code)(strikewave, input);
    globalThis.worker = (code, input) => new Promise((resolve, reject) => {
      const worker = new Worker(new URL("./worker.js", import.meta.url), { type: "module" });
      worker.onmessage = ({ data }) => ("value" in data ? resolve(data.value) : reject(new Error(data.error)));
      worker.onerror = ({ message }) => reject(new Error(message));
      worker.postMessage([code, input]);
    });`,
  "worker.js": `import * as strikewave from "strikewave";
    onmessage = ({ data: [code, input] }) => (0, eval)(code)(strikewave, input)
      .then((value) => postMessage({ value }), (error) => postMessage({ error: String(error) }));`,
};

/** The package is copied, not linked, so that it cannot find the clone's own gpu.js. */
function makeProject(folder, { hasGpuJs, sources }) {
  const installed = (name) => join(folder, "node_modules", name);
  for (const path of ["dist", "package.json"])
    cpSync(join(ROOT, path), join(installed("strikewave"), path), { recursive: true });
  const { dependencies } = JSON.parse(readFileSync(join(ROOT, "package.json"), "utf8"));
  for (const name of [...Object.keys(dependencies), ...(hasGpuJs ? ["gpu.js"] : [])]) {
    mkdirSync(dirname(installed(name)), { recursive: true });
    symlinkSync(join(ROOT, "node_modules", name), installed(name), "junction");
  }
  for (const [name, text] of Object.entries({ ...SOURCES, ...sources })) writeFileSync(join(folder, name), text);
  if (hasGpuJs) appendFileSync(join(folder, "worker.js"), `globalThis.loadGpuJs = () => import("gpu.js");`);
}

/** Each writes the project's dist/, with no setting that is there for the library's sake. */
export const BUNDLERS = {
  vite: (root) => vite.build({ root, logLevel: "error" }),
  async esbuild(root) {
    const entryPoints = ["main.js", "worker.js"];
    await esbuild.build({
      absWorkingDir: root,
      entryPoints,
      bundle: true,
      minify: true,
      format: "esm",
      outdir: "dist",
    });
    cpSync(join(root, "index.html"), join(root, "dist/index.html"));
  },
};

/** Bundles and serves the project for the enclosing suite, and gives its address. `sources` replace its files. */
export function useSite(bundler, options) {
  const folder = useFiles()("project");
  let site = null;
  beforeAll(async () => {
    makeProject(folder, options);
    await BUNDLERS[bundler](folder);
    site = await serveFolder(join(folder, "dist"));
  });
  afterAll(() => site?.server.close());
  return () => site.url;
}

/** Calls `work(strikewave, input)` in the "page" or in a "worker". It can use nothing from the test's scope. */
export function runIn(page, place, work, input) {
  return page.evaluate(([place, code, input]) => globalThis[place](code, input), [place, `(${work})`, input]);
}
