// The twins of shaders/contour/probe-moments.wgsl, probe-envelopes.wgsl and contour-terms.wgsl. Lanes are points.

import { ContourNode, ContourTerm, Envelope, Moment, Probe } from "../generated/kernels";
import { LANES, Machine } from "../interpreter";
import { realAt, recordAt, setReal } from "../memory";

/** Runs a machine on records that begin like a Probe. Neighbours mostly share a model, which is then set once. */
function runOn<T>(machine: Machine, constants: usize, records: usize, lanes: i32): void {
  let start = 0;
  for (let lane = 0; lane < lanes; lane++) {
    const point = changetype<Probe>(recordAt<T>(records, lane));
    const next = changetype<Probe>(recordAt<T>(records, lane + 1));
    machine.setArgument(lane, point.re, point.im);
    if (lane + 1 < lanes && next.constants === point.constants && next.maturity === point.maturity) continue;
    machine.setModel(start, lane + 1, constants + usize(point.constants) * 8, point.maturity);
    start = lane + 1;
  }
  machine.run(lanes);
}

function probe(items: i32, constants: usize, probes: usize, results: usize, program: usize, outputs: i32): void {
  const machine = Machine.create(program);
  for (let first = 0; first < items; first += LANES) {
    const lanes = min(items - first, LANES);
    runOn<Probe>(machine, constants, probes + first * offsetof<Probe>(), lanes);
    for (let output = 0; output < outputs; output++) {
      const plane = machine.outputRe(output);
      for (let lane = 0; lane < lanes; lane++) setReal(results, (first + lane) * outputs + output, realAt(plane, lane));
    }
  }
}

export function probeMoments(
  items: i32,
  constants: usize,
  probes: usize,
  results: usize,
  _exponent: usize,
  moment: usize,
): void {
  probe(items, constants, probes, results, moment, i32(offsetof<Moment>()) / 8);
}

export function probeEnvelopes(
  items: i32,
  constants: usize,
  probes: usize,
  results: usize,
  _exponent: usize,
  _moment: usize,
  envelope: usize,
): void {
  probe(items, constants, probes, results, envelope, i32(offsetof<Envelope>()) / 8);
}

export function contourTerms(items: i32, constants: usize, nodes: usize, terms: usize, exponent: usize): void {
  const machine = Machine.create(exponent);
  const exponentRe = machine.outputRe(0);
  const exponentIm = machine.outputIm(0);
  const weightRe = machine.outputRe(1);
  const weightIm = machine.outputIm(1);
  for (let first = 0; first < items; first += LANES) {
    const lanes = min(items - first, LANES);
    runOn<ContourNode>(machine, constants, nodes + first * offsetof<ContourNode>(), lanes);
    for (let lane = 0; lane < lanes; lane++) {
      const node = recordAt<ContourNode>(nodes, first + lane);
      const term = recordAt<ContourTerm>(terms, first + lane);
      term.re = node.re;
      term.im = node.im;
      term.exponentRe = realAt(exponentRe, lane);
      term.exponentIm = realAt(exponentIm, lane);
      term.factorRe = node.factorRe * realAt(weightRe, lane) - node.factorIm * realAt(weightIm, lane);
      term.factorIm = node.factorRe * realAt(weightIm, lane) + node.factorIm * realAt(weightRe, lane);
    }
  }
}
