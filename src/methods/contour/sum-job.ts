import { type Job, Scratch } from "../../backends/backend.js";
import { NODE_WORK, RECORDS } from "../../backends/kernels/catalogue.js";
import { ConstantWriter, RecordWriter } from "../../backends/kernels/records.js";
import { integrandOf } from "../slice.js";
import { type Order, payoffTransform } from "../transform.js";
import type { Strike } from "./crossing.js";
import type { Rule } from "./rule.js";

/** The host adds longer sums up from runs of this length, which keeps loops short and rounding small. */
const RUN_TERMS = 256;
/** What a term at one strike costs, with its exponential, in complex multiply-adds. */
const TERM_WORK = 16;

/** A rule at some of its strikes. */
export interface Sum {
  rule: Rule;
  strikes: readonly Strike[];
}

export function runsOf({ nodes }: Rule): number {
  return Math.ceil(nodes / RUN_TERMS);
}

/** Splits a rule's strikes so that each part is within this much work. */
export function sumsOf(rule: Rule, work: number): Sum[] {
  const { strikes } = rule.profile.cone;
  const most = Math.max(Math.floor(work / (rule.nodes * TERM_WORK)), 1);
  return Array.from({ length: Math.ceil(strikes.length / most) }, (_, part) => {
    return { rule, strikes: strikes.slice(part * most, (part + 1) * most) };
  });
}

/** The most reals that the sum adds to any buffer of a job, and its work. */
export function costsOf({ rule, strikes }: Sum): [reals: number, work: number] {
  const runs = strikes.length * runsOf(rule);
  const reals = Math.max(rule.nodes * RECORDS.ContourTerm.length, runs * RECORDS.ContourRun.length);
  return [reals, rule.nodes * (NODE_WORK + strikes.length * TERM_WORK)];
}

/** The output has a `ContourSum` for each run of each strike of each sum. */
export function sumJob(sums: readonly Sum[], order: Order): Job {
  const constants = new ConstantWriter();
  const nodes = new RecordWriter<"ContourNode">();
  const runs = new RecordWriter<"ContourRun">();
  for (const { rule, strikes } of sums) {
    const { profile, step } = rule;
    const { slice } = profile.cone;
    const firstConstant = constants.offsetOf(integrandOf(slice).constants);
    const firstTerm = nodes.count;
    for (let n = 0; n < rule.nodes; n++) {
      const { re, im, slopeRe, slopeIm } = profile.curve.at(n * step);
      const payoff = payoffTransform(order, re, im);
      // The mirror half doubles every term but the first.
      const weight = step / (n === 0 ? 2 * Math.PI : Math.PI);
      const factorRe = weight * (payoff.re * slopeRe - payoff.im * slopeIm);
      const factorIm = weight * (payoff.re * slopeIm + payoff.im * slopeRe);
      nodes.add(firstConstant, slice.horizon.maturity, re, im, factorRe, factorIm);
    }
    for (const { moneyness } of strikes) {
      for (let before = 0; before < rule.nodes; before += RUN_TERMS) {
        runs.add(
          firstTerm + before,
          Math.min(rule.nodes - before, RUN_TERMS),
          moneyness,
          profile.logScaleAt(moneyness),
        );
      }
    }
  }

  const terms = new Scratch(nodes.count * RECORDS.ContourTerm.length);
  const output = new Scratch(runs.count * RECORDS.ContourSum.length);
  return {
    commands: [
      {
        kernel: "contourTerms",
        exponent: integrandOf(sums[0].rule.profile.cone.slice).exponent,
        items: nodes.count,
        settings: {},
        buffers: { constants: constants.values, nodes: nodes.values, terms },
      },
      { kernel: "sumOnContour", items: runs.count, settings: {}, buffers: { runs: runs.values, terms, sums: output } },
    ],
    output,
  };
}
