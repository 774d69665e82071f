import type { Backend } from "../../backends/backend.js";
import { KERNEL_INTEGERS } from "../../backends/kernels/catalogue.js";
import type { Interval, Window } from "./window.js";

export type SweepName = "cos" | "hilbert" | "conv" | "polynomial";

/** How a density is held: as a Fourier series, or as `channels` Legendre coefficients in each cell. */
export interface Basis {
  name: SweepName;
  channels: number;
}

/** A window, cut into a power of two of cells. A series has a node in each. */
export interface Mesh {
  size: number;
  cell: number;
  /** The log-return at the lower edge of the first cell, or at the first node. */
  origin: number;
  damping: number;
  /** The window's, in cells. */
  alive: Interval;
  read: Interval;
  /** The terms that a series keeps. */
  terms: number;
  /** Smooths a series' first step, whose ripple would otherwise hide delta and gamma. */
  tapers: boolean;
}

export const HIGHEST_DEGREE: number = KERNEL_INTEGERS.MOST_CHANNELS - 1;
/** A product with the indicator's series takes this many nodes for each term, if it is not to alias. */
export const NODES_PER_TERM = 4;

export function basisOf(name: SweepName, degree: number = HIGHEST_DEGREE): Basis {
  return { name, channels: name === "polynomial" ? degree + 1 : 1 };
}

export const isSeries = ({ name }: Basis): boolean => name !== "polynomial";
/** The others cut their series at any point. These have each barrier on a node, or between two cells. */
export const isAligned = ({ name }: Basis): boolean => name === "polynomial" || name === "conv";
/** The reals of one density. Channels are transformed in pairs. */
export const realsOf = (basis: Basis, size: number): number =>
  size * (isSeries(basis) ? 1 : basis.channels + (basis.channels % 2));

/** On a GPU, the weights of that many cells fill half of the largest buffer. */
export function largestSize(basis: Basis, { limits }: Backend): number {
  return isSeries(basis) ? NODES_PER_TERM * limits.terms : limits.terms / 2;
}

function alignedPlaces(
  { alive, read, isBarrier }: Window,
  wanted: number,
): Pick<Mesh, "cell" | "origin" | "alive" | "read"> {
  const width = alive[1] - alive[0];
  const isCorridor = isBarrier[0] && isBarrier[1];
  const count = isCorridor ? Math.max(Math.floor(width / wanted), 1) : Math.ceil(width / wanted);
  const cell = isCorridor ? width / count : wanted;
  const lower = isBarrier[1] ? alive[1] - count * cell : alive[0];
  const first = Math.max(Math.ceil((lower - read[0]) / cell - 1e-9), 0);
  const origin = lower - first * cell;
  return { cell, origin, alive: [first, first + count], read: [0, Math.max((read[1] - origin) / cell, first + count)] };
}

export function meshOf(window: Window, basis: Basis, size: number): Mesh {
  const { start: origin, period, damping } = window;
  const common = { size, damping, terms: size / NODES_PER_TERM, tapers: true };
  const cell = period / size;
  if (isAligned(basis)) return { ...common, ...alignedPlaces(window, cell) };
  const inCells = ([lower, upper]: Interval): Interval => [(lower - origin) / cell, (upper - origin) / cell];
  return { ...common, cell, origin, alive: inCells(window.alive), read: inCells(window.read) };
}

/** The highest frequency that it follows beside a barrier, where a polynomial's roots crowd. */
export function resolutionOf(basis: Basis, { cell, size, terms }: Mesh): number {
  return isSeries(basis) ? (2 * Math.PI * terms) / (size * cell) : basis.channels ** 2 / (4 * cell);
}
