import assert from "node:assert/strict";
import { spawnSync } from "node:child_process";
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import test from "node:test";
import { pathToFileURL } from "node:url";

import { launch, repository, scratch, screenshot, wasmrti } from "./browser.js";

const MARKUP = `</script><img/src=x/onerror="throw(1)">`;

async function open(t, manifest, exitCode, options) {
  const file = join(scratch(), "report.html");
  const ran = spawnSync(wasmrti, ["run", manifest, "--report", file], { encoding: "utf8" });
  assert.equal(ran.status, exitCode, ran.stderr);
  const page = await launch(t, options);
  const requests = [];
  page.on("request", (request) => requests.push(request.url()));
  await page.goto(pathToFileURL(file).href);
  await page.locator("#diagram[data-view]").waitFor();
  assert.equal(requests.length, 1);
  return page;
}

test("a click on a message shows its values, and markup stays text", async (t) => {
  const manifest = join(scratch(), "federation.toml");
  const federate = (name, commands) =>
    `[[federate]]\nname = '${name}'\nwasm = '${join(repository, "test-federates/script.wasm")}'\n` +
    `args = ${JSON.stringify(commands)}\nlookahead = 1\nconstrained = true\n`;
  writeFileSync(
    manifest,
    `[federation]\nname = '${MARKUP}'\nfom = ['${join(repository, "test-federates/Test.xml")}']\n` +
      federate("sender", ["publish Event", `send Event 10 ${MARKUP}`, "tar 5", "send Event 1", "tar 10"]) +
      federate(MARKUP, ["subscribe Event", "tar 10", "panic"]),
  );
  const page = await open(t, manifest, 1);
  const details = page.locator("#details");

  // The message runs from time 0 in the upper lane to time 10 in the lower: through the middle.
  const { width, height } = await page.locator("#diagram").boundingBox();
  await page.locator("#diagram").click({ position: { x: (112 + width - 18) / 2, y: (22 + height) / 2 } });
  await details.getByText("stamped 10").waitFor();
  assert.equal(await details.locator("h3").textContent(), "Event");
  assert.equal(await details.locator("pre").textContent(), `Text: ${JSON.stringify(MARKUP)}`);
  assert.ok((await details.textContent()).includes(`to ${MARKUP}`));
  await screenshot(page, "report-failed");

  await page.getByRole("button", { name: "refused" }).click();
  await details.getByText("InvalidLogicalTime").waitFor();
  await page.getByRole("button", { name: "failed" }).click();
  await details.getByText("the script says so").waitFor();

  await page.getByRole("button", { name: "Zoom in" }).click();
  await page.locator('#diagram[data-view="2.5 7.5"]').waitFor();
  await page.getByLabel("Filter the log").fill("onerror=\"throw(1)\">] grant");
  assert.deepEqual(await page.locator("#log div").allTextContents(), [`10[${MARKUP}]grant 10`]);
  assert.equal(await page.locator("#name").textContent(), MARKUP);
  assert.equal(await page.locator("img").count(), 0);
});

test("the convoy's report has its shots, its tracks and who waits for whom", async (t) => {
  const page = await open(t, join(repository, "sample-federates/convoy"), 0, { viewport: { width: 1360, height: 1050 } });
  const details = page.locator("#details");
  const updates = page.getByRole("button", { name: "GroundVehicle update" });
  await updates.click();
  await page.getByRole("button", { name: "Next message" }).click();
  await details.getByText("from gunner").waitFor();
  await updates.click();
  assert.equal(await details.locator("h3").textContent(), "WeaponFire");
  assert.match(await details.locator("pre").textContent(), /FiringLocation:\n {2}X: -?\d/);

  assert.deepEqual(await page.locator("#plot-legend > span").allTextContents(), ["tank-0", "tank-1", "tank-2", "tank-3"]);
  assert.match(await page.locator("#limit").textContent(), /^gunner, with a lookahead of 0.5, limits the run most/);
  assert.equal(await page.locator("#thinned").textContent(), "");
  await screenshot(page, "report");
});
