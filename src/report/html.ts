import { parseHTML } from "linkedom";
import type { CdsFit } from "../calibration/cds/fit.js";
import type { Fit } from "../calibration/chain/fit.js";
import type { AnyModel } from "../models/define-model.js";
import { FitPage } from "./page.js";

/** Nothing of the user's goes in here. The policy forbids scripts, and loading anything at all. */
const HEAD = `<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'">
<title>Calibration report</title>
<style>
body { margin: 0; color: #1f2328; background: white; font: 14px/1.45 system-ui, sans-serif; }
main { max-width: 1200px; margin: auto; padding: 16px 20px 40px; }
h1 { font-size: 24px; overflow-wrap: anywhere; }
h2 { margin: 28px 0 8px; font-size: 16px; }
figure { margin: 0; }
table { border-collapse: collapse; }
th, td { padding: 3px 14px 3px 0; border-bottom: 1px solid #e4e8ec; text-align: left; }
th, figcaption { color: #59636e; font-weight: normal; }
figcaption b { color: #1f2328; }
section { max-width: 100%; overflow-x: auto; }
.number { text-align: right; font-variant-numeric: tabular-nums; }
.tables { display: flex; flex-wrap: wrap; gap: 0 56px; }
.smiles { display: grid; grid-template-columns: repeat(auto-fill, minmax(min(340px, 100%), 1fr)); gap: 20px; }
.smiles figure { break-inside: avoid; }
.legend span { margin-right: 18px; white-space: nowrap; }
.warning { margin: 6px 0; padding: 6px 12px; border-left: 3px solid #d4a72c; background: #fff8e1; }
</style>
</head>`;

/** One self-contained page. `source` names the chain or the curve. */
export function reportHtml(fit: Fit<AnyModel> | CdsFit<AnyModel>, source: string): string {
  const { document } = parseHTML("<!doctype html><html><body></body></html>");
  const main = new FitPage(document).main(fit, source);
  return `<!doctype html>\n<html lang="en">\n${HEAD}\n<body>\n${main.outerHTML}\n</body>\n</html>\n`;
}
