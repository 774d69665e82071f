import { type AnyCommand, type Backend, Scratch } from "../../backends/backend.js";
import { KERNEL_INTEGERS, RECORDS } from "../../backends/kernels/catalogue.js";
import { ConstantWriter, RecordWriter } from "../../backends/kernels/records.js";
import { Fourier } from "../fourier.js";
import type { Put } from "../induction/goal.js";
import type { Step } from "./schedule.js";
import type { Shape, Window } from "./window.js";

const { DOWNWARD_SEARCH, COS_RULE, STILL_GRID_RULE, MOVING_GRID_RULE } = KERNEL_INTEGERS;

/** How an induction is done. The papers' own tables have neither refinement. */
export interface Scheme {
  rule: number;
  /** For CONV: adds what the trapezoid rule misses at a kink. */
  correctsKinks: boolean;
  /** Smooths the last sum, whose ripple would otherwise hide delta and gamma. */
  tapers: boolean;
}

/** One put, carried back from its maturity. */
export interface Induction {
  put: Put;
  /** What its dividends are a share of. */
  strike?: number;
  steps: readonly Step[];
  window: Window;
  /** Any number. The grid is that of the next power of two. */
  terms: number;
}

const FEWEST_TERMS = 16;
export const MOST_TERMS: number = 2 ** 19;

export const shapeOf = ({ rule }: Scheme): Shape => (rule === COS_RULE ? "mirrored" : "wrapped");
export const isConv = ({ rule }: Scheme): boolean => rule >= STILL_GRID_RULE;
export const gridTermsOf = (terms: number): number => 2 ** Math.ceil(Math.log2(Math.max(terms, FEWEST_TERMS)));

/** A product with the indicator's series takes twice the nodes that the value itself does, if it is not to alias. */
export function nodesOf(scheme: Scheme, terms: number): number {
  return gridTermsOf(terms) * (isConv(scheme) ? 2 : 4);
}

/** In the units of a back end's `inductionWork`. */
export const workOf = (nodes: number, dates: number): number => dates * nodes * Math.log2(nodes);

/** The reals that an induction keeps. */
export function realsOf(scheme: Scheme, { terms, steps }: Induction): number {
  return (
    gridTermsOf(terms) * RECORDS.InductionTerm.length +
    5 * nodesOf(scheme, terms) +
    steps.length * RECORDS.InductionStep.length
  );
}

/** The buffers and commands of inductions on one size of grid, the longest first, that go date by date and drop together. */
export class Sweep {
  readonly fourier: Fourier;
  readonly settings: Record<"nodes" | "terms" | "rule", number>;
  readonly inductions: Float64Array;
  readonly terms: Scratch;
  /** The exercise region of every date of each induction in turn. */
  readonly regions: Scratch;
  private readonly steps: Float64Array;
  private readonly constants = new ConstantWriter();
  private readonly cuts: Scratch;
  private readonly onNodes: Record<"payoffs" | "values" | "packed" | "second", Scratch>;

  constructor(
    private readonly batch: readonly Induction[],
    private readonly scheme: Scheme,
    backend: Backend,
  ) {
    const [terms, nodes] = [gridTermsOf(batch[0].terms), nodesOf(scheme, batch[0].terms)];
    this.fourier = new Fourier(backend);
    this.settings = { nodes, terms, rule: scheme.rule };
    const inductions = new RecordWriter<"Induction">();
    const steps = new RecordWriter<"InductionStep">();
    for (const { put, window, ...own } of batch) {
      const { lower, period, damping } = window;
      const lastNode = shapeOf(scheme) === "mirrored" ? nodes / 2 - 1 : nodes - 2;
      const topNode = Math.min(Math.max(Math.ceil((-lower / period) * nodes - 1e-6) - 1, 0), lastNode);
      const constants = this.constants.offsetOf(put.model.constants);
      inductions.add(constants, Number(put.terms.isCall), lower, period, damping, topNode, own.terms, steps.count);
      own.steps.forEach((step, date) => {
        steps.add(
          step.length,
          step.carry,
          step.interest,
          Number(step.isBounded),
          Number(step === own.steps[date - 1]),
          step.search ?? DOWNWARD_SEARCH,
        );
      });
    }
    [this.inductions, this.steps] = [inductions.values, steps.values];
    this.terms = new Scratch(batch.length * terms * RECORDS.InductionTerm.length);
    this.regions = new Scratch(steps.count * RECORDS.Region.length);
    this.cuts = new Scratch(2 * batch.length * RECORDS.Cut.length);
    const field = (): Scratch => new Scratch(batch.length * nodes);
    this.onNodes = { payoffs: field(), values: field(), packed: field(), second: field() };
  }

  /** The whole job's commands. `afterDate` gives those that read the value once so many dates are done. */
  commands(afterDate: (dates: number) => readonly AnyCommand[] = () => []): AnyCommand[] {
    const { batch, settings, inductions, terms, cuts } = this;
    const { payoffs, values } = this.onNodes;
    const { exponent } = batch[0].put.model;
    const constants = this.constants.values;
    const commands: AnyCommand[] = [
      {
        kernel: "inductionTerms",
        exponent,
        items: batch.length * settings.terms,
        settings,
        buffers: { constants, inductions, terms },
      },
      {
        kernel: "inductionNodes",
        items: batch.length * settings.nodes,
        settings,
        buffers: { inductions, payoffs, values, cuts },
      },
    ];
    for (let count = batch.length, dates = 0; count > 0; count--) {
      if (dates === batch[count - 1].steps.length) continue;
      const { packed, second } = this.onNodes;
      const toNodes = this.fourier.transform(settings.nodes / 2, count, packed, values);
      const exercise = this.exercise(count);
      while (dates < batch[count - 1].steps.length) {
        if (batch[0].steps[dates].drop) {
          commands.push(...this.fourier.transform(settings.nodes / 2, count, packed, second), this.drop(count, dates));
        } else if (dates > 0) commands.push(...toNodes);
        commands.push(...exercise, ...afterDate(++dates));
      }
    }
    return this.fourier.setUp.concat(commands);
  }

  private drop(count: number, date: number): AnyCommand {
    const { settings, inductions, onNodes } = this;
    const drops = new RecordWriter<"NodeDrop">();
    for (const { steps, strike = 1, window } of this.batch.slice(0, count)) {
      const { lower, period, ceiling = Infinity } = window;
      const lastNode = Math.min(Math.ceil(((ceiling - lower) / period) * settings.nodes), settings.nodes / 2);
      drops.add(Math.log(steps[date].drop as number) - Math.log(strike), lastNode);
    }
    const buffers = { inductions, drops: drops.values, after: onNodes.second, before: onNodes.values };
    return { kernel: "dropNodes", items: count * (settings.nodes / 2 + 1), settings, buffers };
  }

  /** From the continuation values on the nodes to the packed series of those of the date before. */
  private exercise(count: number): AnyCommand[] {
    const { settings, inductions, steps, terms, cuts, regions, fourier, scheme } = this;
    const { payoffs, values, packed, second } = this.onNodes;
    const roots = fourier.roots(settings.nodes);
    const [half, items] = [settings.nodes / 2, (count * settings.nodes) / 4];
    const commands: AnyCommand[] = [
      {
        kernel: "findExercise",
        items: count,
        settings,
        buffers: { inductions, steps, payoffs, values, cuts, regions },
      },
    ];
    if (scheme.rule !== STILL_GRID_RULE) {
      commands.push({ kernel: "cutSeries", items, settings, buffers: { cuts, roots, terms, packed } });
      commands.push(...fourier.transform(half, count, packed, second));
    }
    if (isConv(scheme)) {
      const gains = scheme.rule === MOVING_GRID_RULE ? second : values;
      const own = { ...settings, correctsKinks: Number(scheme.correctsKinks) };
      commands.push({
        kernel: "exerciseGains",
        items: 4 * items,
        settings: own,
        buffers: { inductions, cuts, values: gains },
      });
      commands.push(...fourier.transform(half, count, gains, packed));
    } else commands.push(...fourier.transform(half, count, values, packed, second));
    commands.push({ kernel: "stepBack", items, settings, buffers: { inductions, steps, cuts, roots, terms, packed } });
    return commands;
  }
}
