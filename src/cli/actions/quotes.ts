import { checkWritable, writeOutput } from "../../io/output.js";
import { formatQuotes } from "../../io/quote-formats.js";
import { FORMATS } from "../../io/result-formats.js";
import { chainSections } from "../../report/chain-sections.js";
import type { ChainFlags } from "../flags/chain.js";
import { formatOf, type OutputFlags } from "../flags/common.js";
import { printWarnings } from "../terminal/warnings.js";
import { loadChain } from "./load-chain.js";

export async function quotes(file: string, flags: ChainFlags & OutputFlags): Promise<void> {
  checkWritable(flags.out, file, flags.market);
  const chain = await loadChain(file, flags);
  await writeOutput(formatQuotes(chain, chainSections(chain), formatOf(flags, FORMATS)), flags.out);
  printWarnings(chain.warnings);
}
