import * as Plot from "@observablehq/plot";
import type { CdsFit } from "../calibration/cds/fit.js";
import type { Fit, FittedQuote } from "../calibration/chain/fit.js";
import { BASIS_POINT } from "../chains/cds/curve.js";
import { smilesOf } from "../chains/chain.js";
import type { AnyModel } from "../models/define-model.js";
import { extent, rounded } from "../tables/values.js";
import { expiryName, volPoints } from "./sections.js";

/** By rank. They can be told apart with any common colour blindness. */
const MODEL_COLOURS = ["#d55e00", "#0072b2", "#009e73", "#cc79a7", "#e69f00", "#56b4e9", "#882255", "#999933"];
export const MARKET_COLOUR = "#30363d";
export const SPREAD_COLOUR = "#aab4c0";

export const colourOfRank = (rank: number): string => MODEL_COLOURS[rank % MODEL_COLOURS.length];

const SMILE = { width: 380, height: 250 };
const CURVE = { width: 760, height: 380 };
const MAP_WIDTH = 1160;
/** A wide ask may run off the top, by this share of the smile's height, and not flatten it. */
const HEADROOM = 0.25;
/** The colour steps of the residual map, in RMSEs. */
const RESIDUAL_STEPS = [-2, -1, -0.5, -0.2, 0.2, 0.5, 1, 2];
const RESIDUAL_COLOURS = [
  "#2166ac",
  "#4393c3",
  "#92c5de",
  "#cfe2ee",
  "#e4e4e4",
  "#f8d5c1",
  "#f4a582",
  "#d6604d",
  "#b2182b",
];

const residualOf = ({ modelVol, marketVol }: FittedQuote): number => modelVol - marketVol;

function lineStyle(rank: number): Plot.LineOptions {
  return { stroke: colourOfRank(rank), strokeWidth: rank ? 1 : 1.8, curve: "monotone-x" };
}

function volRange(smile: readonly FittedQuote[]): [low: number, high: number] {
  const [low, high] = extent(smile.flatMap(({ marketVol, modelVol }) => [marketVol, modelVol]));
  const room = HEADROOM * Math.max(high - low, low / 10);
  const lowestBid = smile.reduce((least, { bidVol = low }) => Math.min(least, bidVol), low);
  const highestAsk = smile.reduce((most, { askVol }) => Math.max(most, askVol ?? high), high);
  return [Math.max(lowestBid, low - room, 0) - room / 8, Math.min(highestAsk, high + room) + room / 8];
}

/** One expiry. `ranked` has its quotes under each model, the best first. */
export function smilePlot(ranked: readonly FittedQuote[][], document: Document): Element {
  const [smile] = ranked;
  const [low, high] = volRange(smile);
  const twoSided = smile.filter(({ bidVol }) => bidVol !== undefined);
  const isDense = smile.length > 60;
  const lines = ranked.map((quotes, rank) =>
    Plot.line(quotes, { x: "strike", y: "modelVol", sort: "strike", ...lineStyle(rank) }),
  );
  return Plot.plot({
    document,
    ...SMILE,
    clip: true,
    x: { label: "strike", ticks: 6, inset: 6 },
    y: { label: "implied vol, %", domain: [100 * low, 100 * high], percent: true, ticks: 5, grid: true },
    marks: [
      Plot.ruleX([smile[0].forward], { stroke: SPREAD_COLOUR, strokeDasharray: "3 3" }),
      Plot.ruleX(twoSided, {
        x: "strike",
        y1: "bidVol",
        y2: ({ askVol }: FittedQuote) => askVol ?? high,
        stroke: SPREAD_COLOUR,
        strokeWidth: isDense ? 2 : 4,
      }),
      Plot.dot(smile, { x: "strike", y: "marketVol", r: isDense ? 1 : 1.8, fill: MARKET_COLOUR }),
      ...lines.reverse(),
    ],
  });
}

/** A row for each expiry. Strikes are in standard deviations, so that short and long expiries fill the same width. */
export function residualMap({ quotes, rmse }: Fit<AnyModel>, document: Document): Element {
  const smiles = smilesOf(quotes);
  const cells = smiles.flatMap((smile, row) => {
    const logMoneyness = ({ strike, forward }: FittedQuote): number => Math.log(strike / forward);
    const [atTheMoney] = smile.toSorted((a, b) => Math.abs(logMoneyness(a)) - Math.abs(logMoneyness(b)));
    const deviation = atTheMoney.marketVol * Math.sqrt(atTheMoney.maturity);
    return smile.map((quote) => {
      const title = `${quote.strike} ${quote.right}: ${volPoints(residualOf(quote))}`;
      return { row, deviations: logMoneyness(quote) / deviation, residual: 100 * residualOf(quote), title };
    });
  });
  const rowHeight = smiles.length > 20 ? 15 : 26;
  const steps = RESIDUAL_STEPS.map((step) => rounded(100 * step * (rmse || 1), 1));
  return Plot.plot({
    document,
    width: MAP_WIDTH,
    height: 45 + rowHeight * smiles.length,
    marginLeft: 130,
    marginBottom: 40,
    x: { label: "ln(strike / forward), in at-the-money standard deviations", inset: 10, grid: true },
    y: { label: null, type: "point", tickSize: 0, tickFormat: (row: number) => expiryName(smiles[row][0]) },
    color: {
      type: "threshold",
      domain: steps,
      range: RESIDUAL_COLOURS,
      legend: true,
      width: 420,
      label: "model less market, in vol points",
    },
    marks: [
      Plot.dot(cells, {
        x: "deviations",
        y: "row",
        fill: "residual",
        symbol: "square",
        r: 0.4 * rowHeight,
        title: "title",
      }),
    ],
  });
}

/** A CDS curve under each model, the best first. A model has a spread only at the market's maturities. */
export function curvePlot(ranked: readonly CdsFit<AnyModel>[], document: Document): Element {
  const lines = ranked.map(({ quotes }, rank) =>
    Plot.line(quotes, { x: "maturity", y: "modelSpread", sort: "maturity", ...lineStyle(rank) }),
  );
  return Plot.plot({
    document,
    ...CURVE,
    x: { label: "maturity, years", zero: true, inset: 6 },
    y: {
      label: "par spread, basis points",
      transform: (spread: number) => spread / BASIS_POINT,
      zero: true,
      grid: true,
    },
    marks: [...lines.reverse(), Plot.dot(ranked[0].quotes, { x: "maturity", y: "marketSpread", fill: MARKET_COLOUR })],
  });
}
