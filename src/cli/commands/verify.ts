import { Command } from "commander";
import { outputOptions, pricingOptions, VERIFY_FORMATS } from "../flags/common.js";
import { examples } from "./examples.js";
import { lazily } from "./lazily.js";

export function verifyCommand(): Command {
  const command = new Command("verify")
    .description("compare the GPU with another method on the 64-bit CPU back end")
    .argument("[file]", "a book or a grid request; by default, the built-in suite")
    .option("--date <date>", "today, for a book that goes by the calendar")
    .option("--date-order <order>", "dmy or mdy, for a date such as 03/04/2027")
    .option("--model <file>", "fills in the models that a book's rows leave out")
    .option("--market <file>", "fills in their markets")
    .option("--decimal <mark>", "point or comma, for numbers such as 1,234")
    .option("--sheet <name>", "which of a workbook's sheets")
    .option("--allow-skips", "pass although some trades were refused or did not converge")
    .option("--require-hardware", "do not pass on a software adapter");
  for (const option of [...pricingOptions(), ...outputOptions(VERIFY_FORMATS)]) command.addOption(option);
  return command
    .addHelpText("after", examples("strikewave verify", "strikewave verify book.json --allow-skips --format json"))
    .addHelpText("after", "\nExit status: 0 when it passes, 1 when it does not, 2 with no adapter or unusable input.")
    .action(lazily(async () => (await import("../actions/verify.js")).verify));
}
