#!/usr/bin/env node
import { createRequire } from "node:module";
import { Command, CommanderError } from "commander";
import { printable } from "../io/table.js";
import { StrikewaveError } from "../validation/errors.js";
import { calibrateCommand } from "./commands/calibrate.js";
import { doctorCommand } from "./commands/doctor.js";
import { examples } from "./commands/examples.js";
import { exploreCommand } from "./commands/explore.js";
import { priceCommand } from "./commands/price.js";
import { quotesCommand } from "./commands/quotes.js";
import { verifyCommand } from "./commands/verify.js";
import { workerCommand } from "./commands/worker.js";
import { EXIT } from "./terminal/exit-status.js";
import { withoutSecrets } from "./terminal/secrets.js";

const { version, description } = createRequire(import.meta.url)("../../package.json") as Record<string, string>;

const program = new Command("strikewave")
  .description(description)
  .version(version)
  .exitOverride()
  .configureOutput({ outputError: (message, write) => write(withoutSecrets(message)) })
  .showHelpAfterError("Add --help for usage.")
  .addHelpText(
    "after",
    examples(
      "strikewave price book.json --format csv",
      "strikewave calibrate chain.csv --model heston --report fit.html",
      "strikewave verify",
      "strikewave doctor",
      "strikewave explore",
    ),
  );
for (const command of [
  priceCommand(),
  quotesCommand(),
  calibrateCommand(),
  verifyCommand(),
  doctorCommand(),
  exploreCommand(),
  workerCommand(),
]) {
  program.addCommand(command.copyInheritedSettings(program));
}

try {
  await program.parseAsync();
} catch (error) {
  // Commander has printed its own message, or the help.
  if (error instanceof StrikewaveError)
    console.error(`strikewave: ${withoutSecrets(error.message).split("\n").map(printable).join("\n")}`);
  else if (!(error instanceof CommanderError)) console.error(error);
  process.exitCode = error instanceof CommanderError && error.exitCode === 0 ? EXIT.ok : EXIT.unusable;
}
