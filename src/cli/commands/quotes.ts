import { Command } from "commander";
import { FORMATS } from "../../io/result-formats.js";
import { chainOptions } from "../flags/chain.js";
import { outputOptions } from "../flags/common.js";
import { examples } from "./examples.js";
import { lazily } from "./lazily.js";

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
  return command.addHelpText("after", help).action(lazily(async () => (await import("../actions/quotes.js")).quotes));
}
