// Reprints the papers' tables from the pricer. `npm run papers -- conv --backend gpu` runs one, on the GPU.

import { Argument, Command, Option } from "commander";
import { type BackendName, createPricer, type Pricer, StrikewaveError } from "strikewave";
import { adapterLabel } from "../src/backends/gpu/adapter.js";
import { conv } from "./conv.js";
import { cos } from "./cos.js";
import { hilbert } from "./hilbert.js";
import { localLevy } from "./local-levy.js";
import { type Paper, pricingWith } from "./paper.js";
import { tableText } from "./print.js";
import { thesis } from "./thesis.js";

const PAPERS: Record<string, Paper> = { cos, hilbert, conv, thesis, "local-levy": localLevy };
const UNUSABLE = 2;

async function reprint({ citation, tables }: Paper, pricer: Pricer): Promise<void> {
  console.log(`${citation}\n${"=".repeat(citation.length)}\n`);
  for (const [name, fill] of Object.entries(tables)) {
    const ran = new Set<string>();
    const table = await fill(pricingWith(pricer, ({ backend, precision }) => ran.add(`${backend} in ${precision}`)));
    console.log(tableText(name, table, [...ran].sort().join(", ")));
  }
}

async function run(names: string[], { backend }: { backend: BackendName }): Promise<void> {
  const pricer = await createPricer({ backend });
  try {
    if (pricer.adapter) console.log(`Adapter: ${adapterLabel(pricer.adapter)}`);
    console.log("Named columns are ours. An error is our value less the reference.\n");
    for (const name of names.length > 0 ? names : Object.keys(PAPERS)) await reprint(PAPERS[name], pricer);
  } finally {
    await pricer.dispose();
  }
}

try {
  await new Command("npm run papers --")
    .addArgument(new Argument("[papers...]", "all, if none is named").choices(Object.keys(PAPERS)))
    .addOption(new Option("--backend <name>", "where to price").choices(["cpu", "gpu"]).default("cpu"))
    .exitOverride(({ exitCode }) => process.exit(exitCode === 0 ? 0 : UNUSABLE))
    .action(run)
    .parseAsync();
} catch (error) {
  if (!(error instanceof StrikewaveError)) throw error;
  console.error(error.message);
  process.exitCode = UNUSABLE;
}
