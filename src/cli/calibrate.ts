import { basename, resolve } from "node:path";
import { Command, Option } from "commander";
import type { CdsFit } from "../calibration/cds/fit.js";
import type { Fit } from "../calibration/fit.js";
import { type CalibrateOptions, EVERY_QUOTE } from "../calibration/options.js";
import { readInput } from "../io/input.js";
import { checkWritable, writeOutput } from "../io/output.js";
import { formatQuotes, sectionLines } from "../io/quote-formats.js";
import { FORMATS } from "../io/result-formats.js";
import type { AnyModel } from "../models/define-model.js";
import { createPricer } from "../pricer.js";
import { curveSections } from "../report/curve-sections.js";
import { fitSections } from "../report/fit-sections.js";
import type { NodeBackendChoice } from "../scheduler/routing.js";
import { StrikewaveError } from "../validation/errors.js";
import { chainOptions, printWarnings } from "./chain-flags.js";
import { type CurveFlags, curveOptions, fitCurve, loadQuotes } from "./curve-flags.js";
import { backendOption, EXIT, examples, formatOf, type OutputFlags, outputOptions, toList, toNumber } from "./flags.js";
import { longWork } from "./long-work.js";
import { ProgressBar } from "./progress-bar.js";
import { collect, readSettings } from "./settings.js";

interface CalibrateFlags
  extends CurveFlags,
    OutputFlags,
    Pick<CalibrateOptions, "starts" | "seed" | "weights" | "tolerance"> {
  model: string[];
  backend: NodeBackendChoice;
  report?: string;
  fixed?: string[];
  bounds?: string[];
  start?: string[];
  select?: string[];
}

/** The library checks the values, so that its messages are the only ones. */
async function optionsOf(flags: CalibrateFlags): Promise<CalibrateOptions> {
  const { starts, seed, weights, tolerance } = flags;
  if (flags.start && flags.start.length > 1) throw new StrikewaveError("invalid", "--start may be given only once.");
  const objects = {
    fixed: await readSettings(flags.fixed, "--fixed"),
    bounds: await readSettings(flags.bounds, "--bounds"),
    start: await readSettings(flags.start, "--start"),
    select: await readSettings(flags.select, "--select", { all: EVERY_QUOTE }),
  };
  return { starts, seed, weights, tolerance, ...objects } as CalibrateOptions;
}

async function writeFit(
  fit: Fit<AnyModel> | CdsFit<AnyModel>,
  file: string,
  flags: CalibrateFlags,
  signal: AbortSignal,
): Promise<void> {
  const { out, report } = flags;
  const { summary, details } = "contract" in fit ? curveSections(fit) : fitSections(fit);
  await writeOutput(formatQuotes(fit, [...summary, ...details], formatOf(flags, FORMATS)), out, signal);
  if (report !== undefined) {
    // The plotting library takes longer to load than most fits take to run.
    const { reportHtml } = await import("../report/html.js");
    await writeOutput([reportHtml(fit, file === "-" ? "standard input" : basename(file))], report, signal);
  }
  if (out !== undefined) process.stderr.write([...sectionLines(summary)].join(""));
  printWarnings([fit, ...(fit.alternatives ?? [])].flatMap(({ warnings }) => warnings));
}

async function calibrate(file: string, flags: CalibrateFlags): Promise<void> {
  const { out, report } = flags;
  const inputs = [file, flags.market, ...[flags.fixed, flags.bounds, flags.select].flat()];
  // Today's fit may replace the one that it starts from.
  checkWritable(out, ...inputs);
  checkWritable(report, ...inputs, flags.start?.[0]);
  if (out !== undefined && report !== undefined && resolve(out) === resolve(report)) {
    throw new StrikewaveError("invalid", `--out and --report must be different files; both are ${out}.`);
  }
  const options = await optionsOf(flags);
  const quoted = await loadQuotes(await readInput(file), flags);
  const [pricer, bar] = [await createPricer({ backend: flags.backend }), new ProgressBar()];
  const model = flags.model.flatMap(toList);
  await longWork(bar, async ({ signal }) => {
    const followed = { ...options, signal, onProgress: bar.following("Fitting") };
    const fitting =
      "curve" in quoted ? fitCurve(pricer, model, quoted, followed) : pricer.calibrate({ model, ...quoted }, followed);
    const fit = await fitting.finally(() => pricer.dispose());
    bar.clear();
    await writeFit(fit, file, flags, signal);
    process.exitCode = fit.converged ? EXIT.ok : EXIT.notAllGood;
  });
}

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
    .action(calibrate);
}
