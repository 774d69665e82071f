import { basename, resolve } from "node:path";
import type { CdsFit } from "../../calibration/cds/fit.js";
import type { Fit } from "../../calibration/chain/fit.js";
import type { CdsCalibrateOptions } from "../../calibration/options.js";
import { type CalibrateOptions, EVERY_QUOTE } from "../../calibration/options.js";
import { SPREAD_IN_PERCENT } from "../../chains/cds/curve.js";
import type { CurveInput } from "../../io/curve-input.js";
import { readInput } from "../../io/input.js";
import { checkWritable, writeOutput } from "../../io/output.js";
import { formatQuotes, sectionLines } from "../../io/quote-formats.js";
import { FORMATS } from "../../io/result-formats.js";
import type { AnyModel } from "../../models/define-model.js";
import type { Pricer } from "../../pricer.js";
import { createPricer } from "../../pricer.js";
import { curveSections } from "../../report/curve-sections.js";
import { fitSections } from "../../report/fit-sections.js";
import { rankedFits } from "../../report/model-sections.js";
import type { NodeBackendChoice } from "../../scheduler/routing.js";
import { StrikewaveError } from "../../validation/errors.js";
import { formatOf, type OutputFlags, toList } from "../flags/common.js";
import type { CurveFlags } from "../flags/curve.js";
import { readSettings } from "../flags/settings.js";
import { EXIT } from "../terminal/exit-status.js";
import { longWork } from "../terminal/long-work.js";
import { ProgressBar } from "../terminal/progress-bar.js";
import { printWarnings } from "../terminal/warnings.js";
import { loadQuotes } from "./load-quotes.js";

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

async function fitCurve(
  pricer: Pricer,
  model: string[],
  { hasKnownUnit, ...request }: CurveInput,
  options: CdsCalibrateOptions,
): Promise<CdsFit<AnyModel>> {
  const fit = await pricer.calibrate({ model, ...request }, options);
  for (const each of hasKnownUnit ? rankedFits(fit) : []) {
    each.warnings = each.warnings.filter(({ code }) => code !== SPREAD_IN_PERCENT);
  }
  return fit;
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
    const { reportHtml } = await import("../../report/html.js");
    await writeOutput([reportHtml(fit, file === "-" ? "standard input" : basename(file))], report, signal);
  }
  if (out !== undefined) process.stderr.write([...sectionLines(summary)].join(""));
  printWarnings([fit, ...(fit.alternatives ?? [])].flatMap(({ warnings }) => warnings));
}

export async function calibrate(file: string, flags: CalibrateFlags): Promise<void> {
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
