// Holds src/ to its layers. Biome finds import cycles, of which this leaves only those inside a layer.

import { readdirSync, readFileSync } from "node:fs";
import { dirname, join, normalize, sep } from "node:path";
import { ROOT } from "./project.mjs";

/** Each may import only from itself and from those before it. */
const LAYERS = [
  "validation",
  "math",
  "market",
  "models",
  "contracts",
  "backends",
  "methods",
  "outputs",
  "scheduler",
  "verify",
  "tables",
  "chains",
  "calibration",
  "books",
  "pricer",
  "index",
  "report",
  "io",
  "web",
  "queue",
  "cli",
];
/** The layers before this one, and web, run in a browser, apart from files named *-node.ts. */
const FIRST_NODE_LAYER = LAYERS.indexOf("io");
const NODE_ONLY = /^(node:|webgpu$|koffi$)|-node\.js$/;

function layerOf(path: string): number {
  return LAYERS.indexOf(path.split(sep)[0].replace(/\.[jt]s$/, ""));
}

function faultsIn(file: string): string[] {
  const layer = layerOf(file);
  if (layer < 0) return [`src/${file} is in no layer`];
  const mayUseNode = (layer >= FIRST_NODE_LAYER && LAYERS[layer] !== "web") || file.endsWith("-node.ts");
  const imports = readFileSync(join(ROOT, "src", file), "utf8").matchAll(/\b(?:from |import\(|import )"([^"]+)"/g);
  return [...imports].flatMap(([, target]) => {
    if (NODE_ONLY.test(target) && !mayUseNode) return [`src/${file} must run in a browser, but imports ${target}`];
    const later = target.startsWith(".") && layerOf(normalize(join(dirname(file), target))) > layer;
    return later ? [`src/${file} imports ${target}, from a later layer`] : [];
  });
}

const files = readdirSync(join(ROOT, "src"), { recursive: true, encoding: "utf8" }).filter((file) =>
  /\.tsx?$/.test(file),
);
const faults = files.flatMap(faultsIn);
console.log(faults.length > 0 ? faults.join("\n") : `${files.length} files keep to their layers.`);
process.exitCode = faults.length > 0 ? 1 : 0;
