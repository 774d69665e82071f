// Bundles src/web into dist/web: a flat folder that needs nothing else.

import { cpSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { build } from "esbuild";
import { ROOT } from "./project.mjs";

const [SOURCE, OUT] = [join(ROOT, "src/web"), join(ROOT, "dist/web")];
/** They come inside gpu.js's own bundle, so the bundler does not see them. */
const WITHIN_GPU_JS = ["acorn", "gpu-mock.js"];

const read = (...path: string[]): string => readFileSync(join(ROOT, ...path), "utf8");

function noticeOf(folder: string): string {
  const { name, version, license } = JSON.parse(read(folder, "package.json")) as Record<string, string>;
  const file = readdirSync(join(ROOT, folder)).find((each) => /^licen[cs]e/i.test(each));
  return `${name} ${version}\n\n${file ? read(folder, file).trim() : license}\n`;
}

const { metafile } = await build({
  absWorkingDir: ROOT,
  entryPoints: { page: "src/web/main.tsx", worker: "src/web/worker/worker.ts", style: "src/web/style.css" },
  outdir: OUT,
  bundle: true,
  splitting: true,
  minify: true,
  format: "esm",
  target: "es2022",
  jsx: "automatic",
  jsxImportSource: "preact",
  legalComments: "none",
  metafile: true,
  // These would lead to dist/, and so to a second copy of what their files import.
  alias: {
    "#threads": "./src/backends/cpu/threads/threads-browser.ts",
    "#webgpu": "./src/backends/gpu/platform/webgpu-browser.ts",
  },
  define: {
    EXAMPLE_CHAIN: JSON.stringify(read("examples/chain.csv")),
    VERSION: JSON.stringify(JSON.parse(read("package.json")).version),
  },
});
for (const file of ["index.html", "icon.svg"]) cpSync(join(SOURCE, file), join(OUT, file));

const bundled = Object.keys(metafile.inputs).flatMap(
  (path) => path.match(/^.*node_modules\/(@[^/]+\/)?[^/]+/)?.[0] ?? [],
);
const folders = new Set([".", ...bundled, ...WITHIN_GPU_JS.map((name) => `node_modules/${name}`)]);
const notices = [...folders].sort().map(noticeOf);
writeFileSync(join(OUT, "licences.txt"), notices.join(`\n${"-".repeat(80)}\n\n`));
