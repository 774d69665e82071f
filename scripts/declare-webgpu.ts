// Declares the WebGPU interfaces that the built types name, for a user whose project has none.
// Importing @webgpu/types would not do: it needs the DOM library, and clashes with that of TypeScript 6 and later.
// Bare interfaces merge with whichever full ones the project has.

import { appendFileSync, readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { ROOT } from "./project.mjs";

const DIST = join(ROOT, "dist");
/** With no member, anything would pass for a device. A method merges as an overload, whatever the full one's type. */
const MEMBERS: Record<string, string> = { GPUDevice: " destroy(): void; " };

const declarations = readdirSync(DIST, { recursive: true, encoding: "utf8" }).filter((file) => file.endsWith(".d.ts"));
const named = new Set(declarations.flatMap((file) => readFileSync(join(DIST, file), "utf8").match(/\bGPU\w+/g) ?? []));
const full = readFileSync(join(ROOT, "node_modules/@webgpu/types/dist/index.d.ts"), "utf8");
const interfaces = [...named].filter((name) => new RegExp(`^interface ${name}\\b`, "m").test(full)).sort();

const lines = interfaces.map((name) => `    interface ${name} {${MEMBERS[name] ?? ""}}`);
appendFileSync(join(DIST, "index.d.ts"), ["declare global {", ...lines, "}", ""].join("\n"));
