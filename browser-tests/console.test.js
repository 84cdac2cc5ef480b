import assert from "node:assert/strict";
import { execFileSync, spawn } from "node:child_process";
import { once } from "node:events";
import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import test from "node:test";

import { launch, repository, scratch, screenshot, wasmrti } from "./browser.js";

const MARKUP = `<img src=x onerror="throw 1"><b>`;
const LINE = `</script><script>throw 2</script>${MARKUP}`;
const guest = join(repository, "test-federates/tenant.wasm");

async function serve(t) {
  const data = join(scratch(), "data");
  const server = spawn(wasmrti, ["serve", "--listen", "127.0.0.1:0", "--data", data, "--log", "warn"], {
    stdio: ["ignore", "pipe", "inherit"],
  });
  t.after(() => server.kill());
  const [line] = await once(server.stdout, "data");
  const tenant = (name) => execFileSync(wasmrti, ["tenant", "add", name, "--data", data], { encoding: "utf8" }).trim();
  return { url: String(line).trim().replace("listening on ", ""), tenant };
}

/** Each federate is a name, its lookahead, and further keys. */
function bundle(settings, federates) {
  const folder = scratch();
  const [manifest, packed] = [join(folder, "federation.toml"), join(folder, "bundle.tar.gz")];
  const entries = federates.map(
    ([name, lookahead, more = ""]) =>
      `[[federate]]\nname = '${name}'\nwasm = '${guest}'\nargs = ['talk', '${LINE}']\n` +
      `lookahead = ${lookahead}\nconstrained = true\n${more}\n`,
  );
  const fom = join(repository, "test-federates/tenant/Talk.xml");
  writeFileSync(manifest, `[federation]\nfom = ['${fom}']\n${settings}\n${entries.join("")}`);
  execFileSync(wasmrti, ["submit", manifest, "--pack", packed]);
  return readFileSync(packed);
}

async function signIn(page, url, token) {
  await page.goto(url);
  await page.getByLabel("Token").fill(token);
  await page.getByRole("button", { name: "Sign in" }).click();
}

async function drop(page, bytes) {
  const dataTransfer = await page.evaluateHandle((base64) => {
    const transfer = new DataTransfer();
    transfer.items.add(new File([Uint8Array.from(atob(base64), (c) => c.charCodeAt(0))], "bundle.tar.gz"));
    return transfer;
  }, bytes.toString("base64"));
  await page.dispatchEvent("#drop", "drop", { dataTransfer });
}

const click = (page, name) => page.getByRole("button", { name, exact: true }).click();
const reaches = (page, state) => page.locator("#state", { hasText: state }).waitFor();

async function download(page, name) {
  const [file] = await Promise.all([page.waitForEvent("download"), click(page, name)]);
  return readFileSync(await file.path(), "utf8");
}

test("from sign-in to the report, with markup staying text", async (t) => {
  const { url, tenant } = await serve(t);
  const page = await launch(t);
  const elsewhere = [];
  page.on("request", (request) => /^(blob:|data:)/.test(request.url()) || request.url().startsWith(url) || elsewhere.push(request.url()));

  await signIn(page, url, "wrong");
  await page.getByText("That token is not valid.").waitFor();
  await screenshot(page, "console-sign-in");
  await signIn(page, url, tenant("blue-team"));
  await page.getByText("Run a federation").waitFor();

  await drop(page, Buffer.from("not a bundle"));
  await page.getByText("not a whole .tar.gz").waitFor();
  await screenshot(page, "console-welcome");

  const federates = [["radar", 1], ["tank", 2, "count = 2"], [MARKUP, 4], ["laggard", 1, "env.NAP_MS = '400'"]];
  await drop(page, bundle(`name = '${MARKUP}'\nuntil = 1000\npace = 5`, federates));
  await reaches(page, "running");
  await page.locator("#log").getByText("[radar]step 14").waitFor();
  await page.locator("#holding", { hasText: "laggard is holding up" }).waitFor();
  await screenshot(page, "console-running");
  assert.equal(await page.locator("#name").textContent(), MARKUP);
  assert.ok((await page.locator("#log").textContent()).includes(`[${MARKUP}]${LINE}`));

  await click(page, "Pause");
  await reaches(page, "paused");
  const [name, , , time, lookahead, queue] = await page.locator("#federates tbody tr").nth(3).locator("td").allTextContents();
  assert.deepEqual([name, lookahead], [MARKUP, "4"]);
  assert.ok(Number(time) >= 8 && /^\d+$/.test(queue), `${time} ${queue}`);
  await page.locator("#log").evaluate((log) => log.scrollHeight - log.scrollTop - log.clientHeight).then((left) => assert.ok(left < 24));
  await page.locator("#pace").fill("7");
  await click(page, "Set pace");
  await page.getByText("7 a second").waitFor();
  await click(page, "Resume");
  await reaches(page, "running");
  await click(page, "Save");
  await page.getByText("saved at time").waitFor();

  await page.reload();
  await click(page, "Stop");
  await page.getByText("stopped by its owner").waitFor();
  await page.locator("#exercises .pill", { hasText: "failed" }).waitFor();
  assert.equal(await page.locator("main img, nav img, main script, #name b").count(), 0);
  await page.emulateMedia({ colorScheme: "dark" });
  await screenshot(page, "console-ended");
  await page.emulateMedia({ colorScheme: "light" });
  assert.ok((await download(page, "↓ Log")).includes(`[radar] ${LINE}\n`));

  await click(page, "Open report");
  const report = page.frameLocator("#report iframe");
  await report.locator("canvas").first().waitFor();
  assert.ok((await report.locator("body").innerText()).includes(MARKUP));
  assert.equal(await report.locator("img[src=x]").count(), 0);
  assert.equal(await report.locator("body").evaluate(() => origin), "null");
  await screenshot(page, "console-report");
  await click(page, "Close");

  page.once("dialog", (dialog) => dialog.accept());
  await click(page, "Delete");
  await page.locator("#exercises li").waitFor({ state: "detached" });
  await click(page, "Sign out");
  await page.getByLabel("Token").waitFor();
  assert.equal(await page.evaluate(() => sessionStorage.length), 0);
  assert.deepEqual(elsewhere, []);
});

test("a guest fills a seat and sees that seat alone", async (t) => {
  const { url, tenant } = await serve(t);
  const [owner, visitor] = ["blue-team", "red-team"].map(tenant);
  const page = await launch(t);
  await signIn(page, url, owner);
  await page.getByText("Open seats to other tenants").click();
  await page.locator("#seats").fill("red=red-team");
  const buffer = bundle("name = 'duel'\nuntil = 5", [["defender", 1], ["red", 1]]);
  await page.locator("#bundle").setInputFiles({ name: "duel.tar.gz", mimeType: "application/gzip", buffer });
  await reaches(page, "seat open");
  await click(page, "Sign out");

  await page.getByLabel("Token").fill(visitor);
  await click(page, "Sign in");
  await page.getByRole("link", { name: "Seat with blue-team" }).click();
  await page.getByText("Choose a component").waitFor();
  await screenshot(page, "console-seat");
  await page.locator("#seat-list input").setInputFiles(guest);
  await reaches(page, "completed");
  await page.locator("#log").getByText("[red]step 4").waitFor();
  assert.doesNotMatch(await page.locator("body").innerText(), /defender|duel|Open report/);
  assert.match(await download(page, "↓ What it received"), /Word/);
});
