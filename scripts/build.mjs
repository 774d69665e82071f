// Writes all that the package ships: dist/ and schemas/.

import { chmodSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { digestOfInputs, STAMP } from "./build-stamp.mjs";
import { ROOT, runTool } from "./project.mjs";

const TSX = "tsx/dist/cli.mjs";

// Taken first, so that an edit in mid-build leaves the build out of date.
const digest = digestOfInputs();
for (const folder of ["dist", "schemas"]) rmSync(join(ROOT, folder), { recursive: true, force: true });
runTool(TSX, ["scripts/generate.ts"]);
runTool("typescript/bin/tsc", []);
runTool(TSX, ["scripts/declare-webgpu.ts"]);
runTool(TSX, ["scripts/schemas/write.ts"]);
runTool(TSX, ["scripts/build-page.ts"]);
chmodSync(join(ROOT, "dist/cli/main.js"), 0o755);
writeFileSync(STAMP, digest);
