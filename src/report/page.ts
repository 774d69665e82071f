// The report's body. It is built from nodes and never from markup, so text from a user's file stays text.

import type { CdsFit } from "../calibration/cds/fit.js";
import type { Fit } from "../calibration/chain/fit.js";
import { smilesOf } from "../chains/chain.js";
import type { AnyModel } from "../models/define-model.js";
import { curveSections } from "./curve-sections.js";
import { fitSections } from "./fit-sections.js";
import { rankedFits } from "./model-sections.js";
import { colourOfRank, curvePlot, MARKET_COLOUR, residualMap, SPREAD_COLOUR, smilePlot } from "./plots.js";
import { daysOf, expiryName, type Section, volPoints } from "./sections.js";

type Child = Element | string;

type Key = [symbol: string, colour: string, name: string];

export class FitPage {
  constructor(private readonly document: Document) {}

  /** `source` names the chain or the curve. */
  main(fit: Fit<AnyModel> | CdsFit<AnyModel>, source: string): Element {
    const title = this.element("h1", "", [`${fit.model.type} fitted to ${source}`]);
    return this.element("main", "", [title, ...this.contents(fit)]);
  }

  contents(fit: Fit<AnyModel> | CdsFit<AnyModel>): Element[] {
    const { summary, details } = "contract" in fit ? curveSections(fit) : fitSections(fit);
    const tables = (sections: Section[]): Element =>
      this.element(
        "div",
        "tables",
        sections.map((each) => this.table(each)),
      );
    return [
      ...fit.warnings.map(({ message }) => this.element("p", "warning", [message])),
      tables(summary),
      ...("contract" in fit ? this.curveFigures(fit) : this.chainFigures(fit)),
      tables(details),
    ];
  }

  private curveFigures(fit: CdsFit<AnyModel>): Element[] {
    const fits = rankedFits(fit);
    return [this.element("h2", "", ["Curve"]), this.legend([], fits), curvePlot(fits, this.document)];
  }

  private chainFigures(fit: Fit<AnyModel>): Element[] {
    const bidToAsk: Key[] = fit.insideSpread === null ? [] : [["▮", SPREAD_COLOUR, "bid to ask"]];
    return [
      this.element("h2", "", ["Residuals"]),
      residualMap(fit, this.document),
      this.element("h2", "", ["Smiles"]),
      this.legend([...bidToAsk, ["┆", SPREAD_COLOUR, "forward"]], rankedFits(fit)),
      this.smiles(fit),
    ];
  }

  private element(tag: string, className: string, children: readonly Child[]): Element {
    const element = this.document.createElement(tag);
    if (className) element.className = className;
    element.append(...children);
    return element;
  }

  private table({ title, headings, textColumns, rows }: Section): Element {
    const row = (tag: string, cells: readonly string[]): Element =>
      this.element(
        "tr",
        "",
        cells.map((cell, i) => this.element(tag, textColumns.includes(i) ? "" : "number", [cell])),
      );
    const table = this.element("table", "", [
      ...(headings ? [row("th", headings)] : []),
      ...rows.map((cells) => row("td", cells)),
    ]);
    return this.element("section", "", [this.element("h2", "", [title]), table]);
  }

  private legend(marks: readonly Key[], fits: readonly { model: AnyModel }[]): Element {
    const keys: Key[] = [
      ["●", MARKET_COLOUR, "market"],
      ...marks,
      ...fits.map(({ model }, rank): Key => ["━", colourOfRank(rank), model.type]),
    ];
    const items = keys.map(([symbol, colour, name]) => {
      const swatch = this.element("b", "", [symbol]);
      swatch.setAttribute("style", `color: ${colour}`);
      return this.element("span", "", [swatch, ` ${name}`]);
    });
    return this.element("p", "legend", items);
  }

  private smiles(fit: Fit<AnyModel>): Element {
    const byModel = rankedFits(fit).map(({ quotes }) => smilesOf(quotes));
    const figures = fit.expiries.map((expiry, index) => {
      const detail = ` ${daysOf(expiry)} days, RMSE ${volPoints(expiry.rmse)}`;
      const caption = this.element("figcaption", "", [this.element("b", "", [expiryName(expiry)]), detail]);
      return this.element("figure", "", [
        caption,
        smilePlot(
          byModel.map((smiles) => smiles[index]),
          this.document,
        ),
      ]);
    });
    return this.element("div", "smiles", figures);
  }
}
