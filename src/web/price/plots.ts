import * as Plot from "@observablehq/plot";
import type { Boundary, Survival } from "../../outputs/columns.js";
import type { AnyTrade } from "../../scheduler/trade.js";
import { extent, rounded } from "../../tables/values.js";
import { errorBoundOf, inPageUnits, labelOf } from "./quantities.js";
import type { Axis, Quantity } from "./question.js";
import type { Cell, Surface } from "./sheet.js";
import type { Quote } from "./use-prices.js";

const [BLUE, RED, GREY] = ["#0b5cad", "#c62828", "#8c96a1"];
const SMILE_COLOURS = ["#e69f00", BLUE, "#009e73"];
/** Without it, the rounding of a flat smile would fill the plot. */
const LEAST_VOL_SPAN = 0.02;
const LEVELS = 24;
/** Short at any size. */
const AMOUNTS = ".6~g";

/** The style sheet gives a legend this height. A plot with none takes the room. */
const LEGEND_HEIGHT = 50;

function frame(width: number, ariaLabel: string, hasLegend = false): Plot.PlotOptions {
  const height = Math.min(Math.max(0.72 * width, 300), 400) + (hasLegend ? 0 : LEGEND_HEIGHT);
  return { width, height, marginLeft: 48, marginBottom: 38, marginTop: 26, style: { fontSize: "11.5px" }, ariaLabel };
}

const years = (maturity: number): string => `${rounded(maturity, 3)} y`;

/** A cell's value, or NaN where it has none. */
export const valueIn = ({ result }: Cell, quantity: Quantity): number => result[quantity] ?? NaN;

export function smilePlot({ cells, question }: Surface, width: number): Element {
  const points = cells.map((cell) => ({
    strike: cell.strike,
    years: years(cell.maturity),
    vol: valueIn(cell, "impliedVol"),
  }));
  const [low, high] = extent(points.map(({ vol }) => vol).filter(Number.isFinite));
  const room = Math.max(LEAST_VOL_SPAN - (high - low), 0) / 2;
  const { strike } = question.trade.contract;
  return Plot.plot({
    ...frame(width, "Implied vol by strike, at three maturities", true),
    x: { label: "strike", tickFormat: AMOUNTS, ticks: width / 70 },
    y: {
      label: "implied vol, %",
      percent: true,
      grid: true,
      nice: true,
      domain: low <= high ? [100 * (low - room), 100 * (high + room)] : [0, 1],
    },
    color: { domain: [...new Set(points.map((point) => point.years))], range: SMILE_COLOURS, legend: true },
    marks: [
      Plot.ruleX(strike === undefined ? [] : [strike], { stroke: GREY, strokeDasharray: "3 3" }),
      Plot.line(points, { x: "strike", y: "vol", stroke: "years", strokeWidth: 2, tip: true }),
    ],
  });
}

/** Plot takes each sample for the middle of a tile. */
function edgesOf([first, last, count]: Axis): [number, number] {
  const half = (last - first) / (count - 1) / 2;
  return [first - half, last + half];
}

function curvePlot({ cells, question: { quantity, trade } }: Surface, width: number): Element {
  const label = labelOf(quantity);
  const place = { x: "maturity", y: (cell: Cell): number => inPageUnits(quantity, valueIn(cell, quantity)) };
  return Plot.plot({
    ...frame(width, `The ${label} by maturity`),
    x: { label: "maturity, years", zero: true, ticks: width / 70 },
    y: { label, grid: true, nice: true },
    marks: [
      Plot.ruleX([trade.contract.maturity], { stroke: GREY, strokeDasharray: "3 3" }),
      Plot.line(cells, { ...place, stroke: BLUE, strokeWidth: 2 }),
      Plot.dot(cells, { ...place, fill: ({ result }: Cell) => (result.converged ? BLUE : RED), tip: true }),
    ],
  });
}

/** A contour map over strike and maturity. A contract with no strike has only a curve. */
export function surfacePlot(surface: Surface, width: number): Element {
  const { cells, plan, question } = surface;
  if (!plan.strikes) return curvePlot(surface, width);
  const { quantity, trade } = question;
  const label = labelOf(quantity);
  const values = cells.map((cell) => inPageUnits(quantity, valueIn(cell, quantity)));
  const [[x1, x2], [y1, y2]] = [edgesOf(plan.strikes), edgesOf(plan.maturities)];
  const [low, high] = extent(values.filter(Number.isFinite));
  // Differences within the error, such as those of a flat vol, are not worth a colour.
  const bound = inPageUnits(quantity, errorBoundOf(question, quantity, high / inPageUnits(quantity, 1)));
  const room = Math.max(bound - (high - low) / 2, 0);
  const place = { x: "strike", y: "maturity" };
  const flagged = cells.filter(({ result }) => !result.converged);
  const levels = Array.from({ length: LEVELS }, (_, level) => low - room + ((high - low + 2 * room) * level) / LEVELS);
  return Plot.plot({
    ...frame(width, `The ${label} by strike and maturity`, true),
    x: { label: "strike", tickFormat: AMOUNTS, domain: plan.strikes.slice(0, 2), ticks: width / 70 },
    y: { label: "maturity, years", domain: plan.maturities.slice(0, 2) },
    color: {
      type: "linear",
      scheme: "viridis",
      domain: [low - room, high + room],
      legend: true,
      tickFormat: ".5~g",
      label,
      width: Math.min(width, 300),
      marginLeft: 12,
      marginRight: 12,
    },
    marks: [
      Plot.contour(values, {
        ...{ width: plan.strikes[2], height: plan.maturities[2], x1, x2, y1, y2, thresholds: levels },
        ...{ fill: Plot.identity, stroke: "white", strokeOpacity: 0.3, strokeWidth: 0.6, clip: true },
      }),
      Plot.dot(flagged, { ...place, symbol: "times", r: 2, stroke: RED, strokeWidth: 1 }),
      Plot.dot([trade.contract], { ...place, r: 4.5, fill: "white", stroke: "black" }),
      Plot.tip(cells, Plot.pointer({ ...place, channels: { [label]: values }, format: { [label]: ".6~g" } })),
    ],
  });
}

function boundaryPlot({ times, lower, upper }: Boundary, trade: AnyTrade, width: number): Element {
  const [{ spot }, { strike = 0 }] = [trade.market, trade.contract];
  const [least, most] = extent([strike, spot, ...[...lower, ...upper].filter((end) => end !== null)]);
  const room = Math.max(most - least, 0.1 * spot) / 4;
  const domain = [Math.max(least - room, 0), most + room];
  const regions = times.map((time, date) => {
    const hasRegion = lower[date] !== null || upper[date] !== null;
    return {
      time,
      from: hasRegion ? (lower[date] ?? domain[0]) : NaN,
      to: hasRegion ? (upper[date] ?? domain[1]) : NaN,
    };
  });
  return Plot.plot({
    ...frame(width, "The spots at which to exercise, by time"),
    x: { label: "time, years", ticks: width / 70 },
    y: { label: "spot", tickFormat: AMOUNTS, domain, grid: true },
    marks: [
      Plot.areaY(regions, { x: "time", y1: "from", y2: "to", fill: BLUE, fillOpacity: 0.14 }),
      Plot.ruleY([strike], { stroke: GREY, strokeDasharray: "3 3" }),
      ...[lower, upper].map((ends) => Plot.line(times, { x: times, y: ends, stroke: BLUE, strokeWidth: 2 })),
    ],
  });
}

function survivalPlot({ times, probabilities }: Survival, width: number): Element {
  const points = [{ time: 0, survival: 1 }, ...times.map((time, date) => ({ time, survival: probabilities[date] }))];
  return Plot.plot({
    ...frame(width, "The chance that no barrier has been touched, by time"),
    x: { label: "time, years", ticks: width / 70 },
    y: { label: "survival, %", percent: true, grid: true, nice: true },
    marks: [
      Plot.line(points, { x: "time", y: "survival", curve: "step-after", stroke: BLUE, strokeWidth: 2, tip: true }),
    ],
  });
}

export function pathPlot({ question, result: { boundary, survival } }: Quote, width: number): Element[] {
  if (boundary) return [boundaryPlot(boundary, question.trade, width)];
  return survival ? [survivalPlot(survival, width)] : [];
}
