import { Command } from "commander";
import { checkWritable, writeOutput } from "../io/output.js";
import { formatQuotes } from "../io/quote-formats.js";
import { FORMATS } from "../io/result-formats.js";
import { chainSections } from "../report/chain-sections.js";
import { type ChainFlags, chainOptions, loadChain, printWarnings } from "./chain-flags.js";
import { examples, formatOf, type OutputFlags, outputOptions } from "./flags.js";

async function quotes(file: string, flags: ChainFlags & OutputFlags): Promise<void> {
  checkWritable(flags.out, file, flags.market);
  const chain = await loadChain(file, flags);
  await writeOutput(formatQuotes(chain, chainSections(chain), formatOf(flags, FORMATS)), flags.out);
  printWarnings(chain.warnings);
}

export function quotesCommand(): Command {
  const command = new Command("quotes")
    .description("show what is read from an option chain, and what is dropped and why")
    .argument("<chain>", "a CSV or xlsx file, as downloaded; - for standard input");
  for (const option of [...outputOptions(FORMATS), ...chainOptions()]) command.addOption(option);
  const help = examples(
    "strikewave quotes chain.csv",
    "strikewave quotes chain.xlsx --date 2025-03-14 --format json",
    "strikewave quotes vols.csv --spot 100 --rate 0.03 --out clean.csv",
  );
  return command.addHelpText("after", help).action(quotes);
}
