// What a browser downloads of the built library: bundled by Vite, minified and gzipped.

import { join } from "node:path";
import { gzipSync } from "node:zlib";
import { build, type Rolldown } from "vite";
import { ROOT } from "./project.mjs";

const ENTRY = "\0entry";

/** In bytes, as one file with all that it could load later. */
async function sizeOf(exported: string): Promise<number> {
  const source = `import ${exported} from ${JSON.stringify(join(ROOT, "dist/index.js"))}; console.log(${exported.replace("* as ", "")});`;
  const built = await build({
    configFile: false,
    logLevel: "error",
    plugins: [
      { name: "entry", resolveId: (id) => (id === ENTRY ? id : null), load: (id) => (id === ENTRY ? source : null) },
    ],
    build: { write: false, rolldownOptions: { input: ENTRY, external: ["gpu.js"], output: { codeSplitting: false } } },
  });
  return gzipSync((built as Rolldown.RolldownOutput).output[0].code, { level: 9 }).length;
}

console.log(JSON.stringify({ core: await sizeOf("{ createPricer, resultAt }"), whole: await sizeOf("* as all") }));
