// What the values on a mesh are multiplied by on each date, to stop the paths beyond a barrier.

import { type AnyCommand, type RealBuffer, Scratch } from "../../backends/backend.js";
import { KERNEL_INTEGERS, RECORDS } from "../../backends/kernels/catalogue.js";
import { RecordWriter } from "../../backends/kernels/records.js";
import type { Fourier } from "../fourier.js";
import { type Basis, isAligned, type Mesh, NODES_PER_TERM, realsOf } from "./mesh.js";

/** What Gregory's rule of order six adds to the weights of the nodes at an end. */
const GREGORY = [95 / 288, 317 / 240, 23 / 30, 793 / 720, 157 / 160].map((weight) => weight - 1);

function alignedMasks(meshes: readonly Mesh[], basis: Basis): Float64Array {
  const { size } = meshes[0];
  const reals = realsOf(basis, size);
  const masks = new Float64Array(meshes.length * reals);
  for (const [run, { alive }] of meshes.entries()) {
    const [mask, [first, last]] = [masks.subarray(run * reals, (run + 1) * reals), alive];
    if (basis.name === "conv") {
      mask.fill(1, first, last + 1);
      for (const [gap, excess] of GREGORY.entries()) for (const node of [first + gap, last - gap]) mask[node] += excess;
    } else for (let pair = 0; pair < reals; pair += 2 * size) mask.fill(1, pair + 2 * first, pair + 2 * last);
  }
  return masks;
}

/** The masks of some runs, end to end, and the commands that make them. `packed` is space to work in. */
export function masksOf(
  meshes: readonly Mesh[],
  basis: Basis,
  fourier: Fourier,
  packed: Scratch,
): { masks: RealBuffer; commands: AnyCommand[] } {
  if (isAligned(basis)) return { masks: alignedMasks(meshes, basis), commands: [] };
  const nodes = meshes[0].size;
  const cuts = new RecordWriter<"Cut">();
  for (const end of meshes.flatMap(({ alive }) => alive)) cuts.add(0, Math.floor(end), end % 1, 0, 0, 0, 0);
  const masks = new Scratch(packed.length);
  const indicator: AnyCommand = {
    kernel: "cutSeries",
    items: (meshes.length * nodes) / NODES_PER_TERM,
    settings: { nodes, terms: nodes / NODES_PER_TERM, rule: KERNEL_INTEGERS.HILBERT_RULE },
    // Only CONV's rule reads any terms.
    buffers: {
      cuts: cuts.values,
      roots: fourier.roots(nodes),
      terms: new Scratch(RECORDS.InductionTerm.length),
      packed,
    },
  };
  return { masks, commands: [indicator, ...fourier.transform(nodes / 2, meshes.length, packed, masks)] };
}
