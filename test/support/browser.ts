import { spawn } from "node:child_process";
import { once } from "node:events";
import { createInterface } from "node:readline";
import { chromium } from "playwright-core";
import { afterAll, beforeAll, describe, expect, onTestFinished } from "vitest";
import { findBrowser } from "../../scripts/browser.js";
import { MAIN } from "./command.js";

const BROWSER = findBrowser();

/** Skipped only where there is no browser, which scripts/test.ts says loudly and refuses in CI. */
export const inBrowser = describe.skipIf(!BROWSER);

/** What each kind of browser offers. Its GPU is SwiftShader on every machine. */
const SOFTWARE_WEBGL = [
  ...["--use-angle=swiftshader", "--enable-unsafe-swiftshader"],
  // Or it would paint the page too, at two frames a second.
  ...["--disable-gpu-compositing", "--disable-gpu-rasterization"],
];
const FLAGS = {
  webgpu: [...SOFTWARE_WEBGL, "--enable-unsafe-webgpu", "--use-webgpu-adapter=swiftshader"],
  webgl: [...SOFTWARE_WEBGL, "--disable-features=WebGPUService"],
  neither: ["--disable-gpu", "--disable-software-rasterizer", "--disable-features=WebGPUService"],
};

/** Gives a function that opens a page. Its test fails if the page logs an error, or asks for anything but its own files. */
export function useBrowser(kind) {
  let browser = null;
  beforeAll(async () => {
    browser = await chromium.launch({ executablePath: BROWSER, args: [...FLAGS[kind], "--disable-quic"] });
  });
  afterAll(() => browser?.close());

  return async (url, options = {}) => {
    const { origin } = new URL(url);
    const permissions = ["clipboard-read", "clipboard-write"];
    const context = await browser.newContext({ viewport: { width: 1440, height: 900 }, permissions, ...options });
    context.setDefaultTimeout(200_000);
    const faults = [];
    context.on("weberror", (event) => faults.push(event.error().message));
    context.on("console", (message) => message.type() === "error" && faults.push(message.text()));
    context.on("request", (request) => {
      if (request.method() !== "GET" || new URL(request.url()).origin !== origin) faults.push(request.url());
    });
    onTestFinished(async () => {
      await context.close();
      expect(faults).toEqual([]);
    });
    const page = await context.newPage();
    await page.goto(url);
    return page;
  };
}

/** Runs `strikewave explore` for the enclosing file or suite, and gives the address that it prints. */
export function useExplorer() {
  let [server, url] = [];
  beforeAll(async () => {
    server = spawn(process.execPath, [MAIN, "explore"], { stdio: ["ignore", "pipe", "ignore"] });
    [url] = await once(createInterface(server.stdout), "line");
  });
  afterAll(() => server?.kill());
  return () => url;
}
