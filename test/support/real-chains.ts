import { existsSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { REAL_CHAINS } from "../../scripts/project.mjs";
import { readChain } from "../../src/index.js";

const read = (file) => readFileSync(join(REAL_CHAINS, file));

export const hasRealChains = existsSync(join(REAL_CHAINS, "index.json"));

/** Each file with the flags that it needs, its independently measured `facts`, and a reference `hestonFit`. */
export const REAL_INDEX = hasRealChains ? JSON.parse(read("index.json")) : [];

export function readRealChain(name) {
  const { args } = REAL_INDEX.find(({ file }) => file === name);
  const readers = {
    "--market": (file) => JSON.parse(read(file)),
    "--spot": Number,
    "--rate": Number,
    "--date": String,
  };
  const options = args.flatMap((arg, i) => (i % 2 ? [] : [[arg.slice(2), readers[arg](args[i + 1])]]));
  return readChain(read(name), { name, ...Object.fromEntries(options) });
}
