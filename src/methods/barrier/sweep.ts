import { type AnyCommand, type Backend, type RealBuffer, Scratch } from "../../backends/backend.js";
import { KERNEL_INTEGERS } from "../../backends/kernels/catalogue.js";
import { ConstantWriter, RecordWriter } from "../../backends/kernels/records.js";
import { legendreRule } from "../../math/legendre-rule.js";
import { Fourier } from "../fourier.js";
import { polynomialOf } from "../induction/goal.js";
import { aliasesOf } from "./aliases.js";
import { type Course, KEPT_STEPS } from "./course.js";
import type { Path } from "./leg.js";
import { masksOf } from "./masks.js";
import { type Basis, isSeries, type Mesh, NODES_PER_TERM, realsOf } from "./mesh.js";
import type { Plan } from "./plan.js";

/** One density, carried forward from today. */
export interface Run {
  plan: Plan;
  path: Path;
  course: Course;
  mesh: Mesh;
}

/** Keeps a launch short of a watchdog, and of lavapipe's limit on loops (see horner.wgsl). */
const ALIASES_PER_LAUNCH = 32;

const frequenciesOf = (basis: Basis, size: number): number => (isSeries(basis) ? size / NODES_PER_TERM : size / 2 + 1);

/** The reals that a run keeps. */
export function realsOfRun(basis: Basis, { mesh, course }: Run): number {
  const weights = 2 * frequenciesOf(basis, mesh.size) * basis.channels ** 2;
  return (course.events ? 5 : 4) * realsOf(basis, mesh.size) + Math.min(course.steps.length - 1, KEPT_STEPS) * weights;
}

/**
 * The buffers and commands of runs on one size of mesh, the longest first, that go date by date together.
 * On each date they take steps of the same index, and all drop or none does.
 */
export class Sweep {
  private readonly fourier: Fourier;
  private readonly mesh: Mesh;
  private readonly constants = new ConstantWriter();
  private readonly packed: Scratch;
  private readonly values: Scratch;
  private undropped?: Scratch;
  /** What is read: a series' coefficients, or the cells' values. */
  private readonly density: Scratch;

  constructor(
    private readonly batch: readonly Run[],
    private readonly basis: Basis,
    backend: Backend,
  ) {
    this.fourier = new Fourier(backend);
    this.mesh = batch[0].mesh;
    const reals = batch.length * realsOf(basis, this.mesh.size);
    [this.packed, this.values] = [new Scratch(reals), new Scratch(reals)];
    this.density = isSeries(basis) ? new Scratch(reals / 2) : this.values;
    for (const { path } of batch) this.constants.offsetOf(path.model.constants);
  }

  /** The whole job's commands. `onDate` gives those that read the first so many runs, before that date stops any path. */
  commands(onDate: (date: number, runs: number) => readonly AnyCommand[]): AnyCommand[] {
    const { batch, basis, fourier, packed, values } = this;
    const { size } = this.mesh;
    const { masks, commands } = masksOf(
      batch.map(({ mesh }) => mesh),
      basis,
      fourier,
      packed,
    );
    const kept: Scratch[] = [];
    const { events } = batch[0].course;
    for (let runs = batch.length, date = 0, made = 0; runs > 0; runs--) {
      const [length, count] = isSeries(basis) ? [size / 2, runs] : [size, (runs * realsOf(basis, 1)) / 2];
      const toValues = fourier.transform(length, count, packed, values);
      const cut = fourier.transform(length, count, values, packed, masks);
      const toSeries = events ? fourier.transform(length, count, values, packed) : [];
      const steps: AnyCommand[] = [];
      for (; date < batch[runs - 1].course.times.length; date++) {
        const index = batch[0].course.stepAt[date];
        const [slot, columns] = index === 0 ? [KEPT_STEPS, 1] : [index % KEPT_STEPS, basis.channels];
        kept[slot] ??= new Scratch(2 * runs * frequenciesOf(basis, size) * basis.channels * columns);
        if (index === made) commands.push(...this.weigh(made++, runs, kept[slot]));
        steps[slot] ??= this.step(runs, kept[slot], index === 0);
        if (date > 0) commands.push(...(events?.[date - 1].isDate === false ? toSeries : cut));
        commands.push(steps[slot], ...(events?.[date].drop ? this.drop(date, runs) : toValues));
        if (events?.[date].isDate !== false) commands.push(...onDate(date, runs));
      }
    }
    return fourier.setUp.concat(commands);
  }

  /** Integrates the densities of the date over some spans. */
  integrate(spans: RealBuffer, items: number, results: Scratch): AnyCommand {
    const { size, terms } = this.mesh;
    const buffers = { density: this.density, spans, results };
    if (isSeries(this.basis)) return { kernel: "integrateSeries", items, settings: { nodes: size, terms }, buffers };
    return { kernel: "integrateCells", items, settings: { size, channels: this.basis.channels }, buffers };
  }

  /** From the cells' transform to their values after the date's dividend. */
  private drop(date: number, runs: number): AnyCommand[] {
    const { basis, packed, values } = this;
    const [{ size }, { channels }] = [this.mesh, basis];
    const [drops, rule] = [new RecordWriter<"CellDrop">(), new RecordWriter<"GaussNode">()];
    for (const { path, course, mesh } of this.batch.slice(0, runs)) {
      drops.add(Math.log(course.events?.[date].drop as number) - Math.log(path.spot) + mesh.origin, mesh.cell);
    }
    const { nodes, weights } = legendreRule(channels);
    for (const [index, node] of nodes.entries()) rule.add((1 + node) / 2, weights[index] / 2);
    this.undropped ??= new Scratch(values.length);
    const buffers = { drops: drops.values, rule: rule.values, before: this.undropped, after: values };
    return [
      ...this.fourier.transform(size, (runs * realsOf(basis, 1)) / 2, packed, this.undropped),
      { kernel: "dropCells", items: runs * size, settings: { size, channels }, buffers },
    ];
  }

  private weigh(index: number, runs: number, weights: Scratch): AnyCommand[] {
    const { basis, constants } = this;
    const { size } = this.mesh;
    const passages = new RecordWriter<"Passage">();
    let most = 0;
    for (const { plan, path, course, mesh } of this.batch.slice(0, runs)) {
      const { aliases, sharpness } = aliasesOf(plan, basis, mesh, course, index);
      const { length, carry } = course.steps[index];
      const { isCall } = path.terms;
      // A cell's polynomials are about its middle.
      const place = index > 0 ? 0 : -mesh.origin / mesh.cell - (isSeries(basis) ? 0 : 0.5);
      const node = Math.round(place);
      const start = [
        node & (size - 1),
        place - node,
        ...polynomialOf(index > 0 ? 0 : plan.study[0].order, isCall),
      ] as const;
      passages.add(
        constants.offsetOf(path.model.constants),
        Number(isCall),
        mesh.damping,
        mesh.cell,
        length,
        carry,
        aliases,
        sharpness,
        ...start,
      );
      most = Math.max(most, aliases);
    }
    const { channels } = basis;
    const count = frequenciesOf(basis, size);
    const settings = { size, count, channels, columns: index === 0 ? 1 : channels, isSeries: Number(isSeries(basis)) };
    const buffers = { constants: constants.values, passages: passages.values, weights };
    return Array.from({ length: Math.floor(most / ALIASES_PER_LAUNCH) + 1 }, (_, launch) => ({
      kernel: "stepWeights",
      exponent: this.batch[0].path.model.exponent,
      items: runs * count,
      settings: {
        ...settings,
        firstAlias: launch * ALIASES_PER_LAUNCH,
        lastAlias: (launch + 1) * ALIASES_PER_LAUNCH - 1,
      },
      buffers,
    }));
  }

  private step(runs: number, weights: Scratch, isFirst: boolean): AnyCommand {
    const { basis, packed, density } = this;
    const { size, terms } = this.mesh;
    const [items, starts] = [runs * frequenciesOf(basis, size), Number(isFirst)];
    if (!isSeries(basis)) {
      return {
        kernel: "stepCells",
        items,
        settings: { size, channels: basis.channels, starts },
        buffers: { weights, packed },
      };
    }
    const rule = basis.name === "cos" ? KERNEL_INTEGERS.COS_RULE : KERNEL_INTEGERS.HILBERT_RULE;
    const buffers = { weights, roots: this.fourier.roots(size), density, packed };
    return { kernel: "stepSeries", items, settings: { nodes: size, terms, rule, starts }, buffers };
  }
}
