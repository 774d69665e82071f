// Finds a Chromium for the browser's tests. They never download one.

import { existsSync } from "node:fs";
import { delimiter, join } from "node:path";

const NAMES = ["chromium", "chromium-browser", "google-chrome", "google-chrome-stable"];
const OFF_PATH = [
  "/Applications/Google Chrome.app/Contents/MacOS/Google Chrome",
  "/Applications/Chromium.app/Contents/MacOS/Chromium",
  "C:\\Program Files\\Google\\Chrome\\Application\\chrome.exe",
];

/** STRIKEWAVE_BROWSER, if it is set, is the only place that is tried. */
export function findBrowser(): string | undefined {
  const { STRIKEWAVE_BROWSER: named, PATH = "" } = process.env;
  const onPath = PATH.split(delimiter).flatMap((folder) => NAMES.map((name) => join(folder, name)));
  return (named === undefined ? [...onPath, ...OFF_PATH] : [named]).find(existsSync);
}
