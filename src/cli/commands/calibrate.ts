import { Command, Option } from "commander";
import { FORMATS } from "../../io/result-formats.js";
import { chainOptions } from "../flags/chain.js";
import { backendOption, outputOptions, toNumber } from "../flags/common.js";
import { curveOptions } from "../flags/curve.js";
import { collect } from "../flags/settings.js";
import { examples } from "./examples.js";
import { lazily } from "./lazily.js";

function fitOptions(): Option[] {
  return [
    new Option("--model <types>", "such as heston, or heston,bates,cgmy to rank several")
      .argParser(collect)
      .makeOptionMandatory(),
    new Option("--report <file>", "also draw the fit, as one HTML file"),
    new Option("--fixed <name=value,…>", "parameters to hold").argParser(collect),
    new Option("--bounds <name=low:high,…>", "either end may be left out").argParser(collect),
    new Option("--start <file>", "an earlier fit, a model, or name=value pairs").argParser(collect),
    new Option("--starts <count>", "how many starts to score; one in sixteen descends").argParser(toNumber),
    new Option("--seed <integer>", "chooses the starts (default: 0)").argParser(toNumber),
    new Option("--weights <scheme>", "equal, vega or spread (default: equal)"),
    new Option(
      "--select <name=value,…>",
      "minMaturity, maxMaturity, deviations, rights, maxSpread, root, source; or all",
    ).argParser(collect),
    new Option(
      "--tolerance <fraction>",
      "the model's vols are within 100 times this, or its spreads 10 times (default: 1e-8; 1e-7 for a CDS curve)",
    ).argParser(toNumber),
    backendOption(),
  ];
}

export function calibrateCommand(): Command {
  const command = new Command("calibrate")
    .description("fit a model to an option chain, or a Lévy model to a CDS curve")
    .argument("<file>", "a chain, or maturities with par spreads, as CSV, xlsx or JSON; - for standard input");
  for (const option of [...fitOptions(), ...outputOptions(FORMATS), ...chainOptions(), ...curveOptions()])
    command.addOption(option);
  const help = examples(
    "strikewave calibrate chain.csv --model heston --report fit.html --out fit.json",
    "strikewave calibrate chain.csv --model heston,bates,cgmy --weights spread",
    "strikewave calibrate chain.csv --model heston --fixed kappa=2 --bounds xi=:1.5 --select maxMaturity=1",
    "strikewave calibrate today.csv --model heston --start yesterday.json",
    "strikewave calibrate cds-curve.csv --model cgmy --rate 0.04 --recovery 0.4",
  );
  return command
    .addHelpText("after", help)
    .addHelpText("after", "\nExit status: 0 when the optimiser converged, 1 when it did not, 2 for unusable input.")
    .action(lazily(async () => (await import("../actions/calibrate.js")).calibrate));
}
