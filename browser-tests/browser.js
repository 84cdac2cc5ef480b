// What the tests of pages share: the binary, a headless Chromium, and screenshots.

import assert from "node:assert/strict";
import { existsSync, mkdirSync, mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { delimiter, join, resolve } from "node:path";

import { chromium } from "playwright-core";

export const repository = resolve(import.meta.dirname, "..");
const target = resolve(repository, process.env.CARGO_TARGET_DIR ?? "target");
export const wasmrti = process.env.WASMRTI ?? join(target, "release/wasmrti");

function findChromium() {
  const names = ["chromium", "chromium-browser", "google-chrome"];
  const places = process.env.PATH.split(delimiter).flatMap((folder) => names.map((name) => join(folder, name)));
  return process.env.CHROMIUM ?? places.find(existsSync) ?? assert.fail("install Chromium, or set CHROMIUM to its path");
}

/** A page that can reach loopback only. The test fails if a script throws or the page's security policy is broken. */
export async function launch(test, options = {}) {
  const browser = await chromium.launch({
    executablePath: findChromium(),
    args: ["--disable-gpu", "--disable-quic", "--no-proxy-server", "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1"],
  });
  const errors = [];
  test.after(async () => {
    await browser.close();
    assert.deepEqual(errors, []);
  });
  const page = await browser.newPage({ viewport: { width: 1360, height: 860 }, ...options });
  page.setDefaultTimeout(60_000);
  page.on("pageerror", (error) => errors.push(error.stack));
  page.on("console", (message) => /Content Security Policy/.test(message.text()) && errors.push(message.text()));
  return page;
}

/** A folder that is removed when the process ends. */
export function scratch() {
  const folder = mkdtempSync(join(tmpdir(), "wasmrti-"));
  process.on("exit", () => rmSync(folder, { recursive: true, force: true }));
  return folder;
}

/** Leaves target/screenshots/NAME.png. */
export async function screenshot(page, name) {
  mkdirSync(join(target, "screenshots"), { recursive: true });
  await page.screenshot({ path: join(target, "screenshots", `${name}.png`) });
}
