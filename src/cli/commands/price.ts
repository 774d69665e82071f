import { Command } from "commander";
import { FORMATS } from "../../io/result-formats.js";
import { chainOptions } from "../flags/chain.js";
import { backendOption, outputOptions, pricingOptions } from "../flags/common.js";
import { queueOptions } from "../flags/queue.js";
import { scenarioOptions } from "../flags/scenario.js";
import { examples } from "./examples.js";
import { lazily } from "./lazily.js";

export function priceCommand(): Command {
  const command = new Command("price")
    .description(
      "price a book of trades (CSV, xlsx, JSON or JSON Lines), a JSON grid request, or every live contract of a chain",
    )
    .argument("<file>", "the book, the request or the chain; - for standard input")
    .option("--model <file>", "JSON with a model or a fit: for a chain, or for what a book's rows leave out")
    .option("--strict", "make any warning an error");
  const options = [
    backendOption(),
    ...pricingOptions(),
    ...outputOptions(FORMATS),
    ...scenarioOptions(),
    ...chainOptions(),
    ...queueOptions(),
  ];
  for (const option of options) command.addOption(option);
  const help = examples(
    "strikewave price book.csv",
    "strikewave price book.xlsx --date 2027-01-15 --model fits.json --market markets.json --strict",
    "strikewave price grid.json --backend gpu --out prices.csv",
    "strikewave price book.json --tolerance 1e-10 --format json",
    "strikewave price book.json --outputs delta,gamma,impliedVol",
    "strikewave price book.json --scenarios ladder.csv --date 2027-01-15 --totals -",
    "strikewave price chain.csv --model fit.json --outputs delta",
    "strikewave price book.csv --queue redis://queue.example.com --out prices.csv",
  );
  return command
    .addHelpText("after", help)
    .addHelpText(
      "after",
      "\nA book takes --date, --date-order, --decimal, --sheet and --market too. Its --model and --market may be\nkeyed by its column underlying." +
        "\nExit status: 0 when all rows are within tolerance, 1 when some are not, 2 for unusable input.",
    )
    .action(lazily(async () => (await import("../actions/price/price.js")).price));
}
