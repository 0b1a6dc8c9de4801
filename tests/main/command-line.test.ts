import { spawn, spawnSync } from "node:child_process";
import { once } from "node:events";
import { existsSync, readdirSync, readFileSync } from "node:fs";
import { join, resolve } from "node:path";
import { setTimeout } from "node:timers/promises";
import Database from "better-sqlite3";
import { expect, test } from "vitest";
import { openDatabase } from "../../src-main/store/database.ts";
import { MIGRATIONS } from "../../src-main/store/migrations.ts";
import { folder, write } from "../support/running.ts";

const launcher = resolve("bin/seiche.js");
const example = (name) => resolve("resources/examples", name, "model.yaml");
const plain = (args, env = {}) =>
  spawnSync(process.execPath, [launcher, ...args], { cwd: folder, encoding: "utf8", env: { ...process.env, ...env } });

function seiche(args, env) {
  const { stdout, stderr, status } = plain([...args, "--json"], env);
  expect(stderr).not.toMatch(/\n\s+at /);
  return { ...JSON.parse(stdout), code: status, stderr };
}

test("a run prints a table of modes, and results prints the same from the project", () => {
  const run = plain(["run", example("box-slosh"), "--set=divisions=10"]);
  expect([run.status, run.stdout]).toEqual([0, expect.stringMatching(/Mode +Frequency \(Hz\).*\n +1 +0\.8[45]/)]);
  expect(plain(["results", "box-slosh.seiche"]).stdout).toBe(run.stdout);
  const { dataset } = seiche(["results", "box-slosh.seiche", "--dataset", "waveHeight", "--mode", "1"]);
  expect(Math.max(...Object.values(dataset.frames[0].values).flat())).toBeWithin(1, 1e-8);
  expect(readdirSync(folder).filter((name) => name.startsWith("box-slosh"))).toEqual(["box-slosh.seiche"]);
});

test("a project runs on its own, reuses its cache, and keeps a user's sequence", () => {
  const sequence = write("stiffer.seq", "COMPILE statics $\nALTER 'EMA' $\nADD KGG / KGG / ALPHA=2 $");
  const first = seiche([
    "run",
    example("twisted-beam"),
    "--out",
    "it's; a beam.seiche",
    "--sequence",
    sequence,
    "--threads",
    "1",
  ]);
  const again = seiche(["run", "it's; a beam.seiche", "--sequence", "stiffer"]);
  expect([again.code, again.run, again.outputs]).toEqual([0, 2, first.outputs]);
  expect(again.steps.find(({ module }) => module === "SSG3").cached).toBe(true);
  expect(seiche(["run", "it's; a beam.seiche"]).outputs.inPlaneDeflection).toBeWithin(
    2 * first.outputs.inPlaneDeflection,
    "1e-7%",
  );
});

test("bad input exits with 2, a failed analysis with 3, and neither harms an earlier run", () => {
  const good = seiche(["run", example("twisted-beam"), "--out", "kept.seiche"]);
  const loose = write("loose.yaml", readFileSync(example("twisted-beam"), "utf8").replace("fix: all", "fix: x"));
  expect(seiche(["run", loose, "--out", "kept.seiche"])).toMatchObject({ code: 3, status: "failed" });
  expect(seiche(["run", example("free-plate"), "--out", "kept.seiche"], { SEICHE_MEMORY_GB: "0.01" }).stderr).toMatch(
    /needs about .* GB of memory/,
  );
  expect(seiche(["run", write("bad.bdf", "GRID,1\nGRID,1")])).toMatchObject({
    code: 2,
    status: "invalid",
    diagnostics: expect.arrayContaining([expect.objectContaining({ line: 2 })]),
  });
  expect(existsSync(join(folder, "bad.seiche"))).toBe(false);
  for (const args of [
    ["run"],
    ["run", "absent.bdf"],
    ["run", loose, "--threads", "0"],
    ["results", "kept.seiche", "--run", "9"],
    ["verify", "../x"],
  ])
    expect(seiche(args).code).toBe(2);
  expect(seiche(["results", "kept.seiche", "--run", "1"]).outputs).toEqual(good.outputs);
});

test.skipIf(process.platform !== "linux")("an interrupt exits with 130, and a killed solver with 3", async () => {
  for (const [victim, code, status] of [
    ["command", 130, "cancelled"],
    ["solver", 3, "failed"],
  ]) {
    const project = join(folder, `${victim}.seiche`);
    const command = spawn(process.execPath, [launcher, "run", example("tall-tank"), "--out", project, "--json"]);
    const closed = once(command, "close");
    while (!existsSync(project)) await setTimeout(20);
    if (victim === "command") command.kill("SIGINT");
    else process.kill(solverOf(command.pid), "SIGKILL");
    expect((await closed)[0]).toBe(code);
    expect(seiche(["results", project]).status).toBe(status);
  }
});

function solverOf(parent) {
  const parentOf = (pid) =>
    existsSync(`/proc/${pid}/stat`)
      ? Number(readFileSync(`/proc/${pid}/stat`, "utf8").split(") ")[1].split(" ")[1])
      : 0;
  return readdirSync("/proc")
    .filter((name) => /^\d+$/.test(name))
    .map(Number)
    .find((pid) => parentOf(pid) === parent);
}

test("a newer, a foreign and a cut project are refused and left as they are", () => {
  seiche(["run", example("twisted-beam"), "--out", "newer.seiche"]);
  write("cut.seiche", readFileSync(join(folder, "newer.seiche")).subarray(0, 20_000));
  new Database(join(folder, "newer.seiche")).exec("PRAGMA user_version = 99").close();
  new Database(join(folder, "foreign.seiche")).exec("CREATE TABLE other (x)").close();
  write("text.seiche", "precious notes");
  for (const [name, message] of Object.entries({
    newer: /from a newer Seiche/,
    foreign: /not a Seiche project/,
    text: /not a Seiche project/,
    cut: /damaged/,
  })) {
    const before = readFileSync(join(folder, `${name}.seiche`));
    expect(seiche(["run", example("twisted-beam"), "--out", `${name}.seiche`])).toMatchObject({
      code: 2,
      stderr: expect.stringMatching(message),
    });
    expect(readFileSync(join(folder, `${name}.seiche`)).equals(before)).toBe(true);
  }
});

test("a migration applies whole or not at all", () => {
  const file = join(folder, "old.seiche");
  openDatabase(file).close();
  expect(() => openDatabase(file, [...MIGRATIONS, "CREATE TABLE later (x); NONSENSE"])).toThrow();
  const database = openDatabase(file, [...MIGRATIONS, "CREATE TABLE later (x)"]);
  expect(database.pragma("user_version", { simple: true })).toBe(MIGRATIONS.length + 1);
  database.close();
});

test("verify compares with references, and doctor says how to get missing kernels", () => {
  const verified = seiche(["verify", "twisted-beam", "scordelis-lo-roof", "free-plate"], { SEICHE_KERNELS: "wasm" });
  expect([verified.code, verified.examples.flatMap(({ comparisons }) => comparisons).length]).toEqual([0, 7]);
  const missing = { SEICHE_BLAS: join(folder, "none.so") };
  expect(seiche(["doctor"], missing)).toMatchObject({
    code: 0,
    kernels: "wasm",
    advice: expect.arrayContaining([expect.stringMatching(/SEICHE_BLAS/)]),
  });
  expect(seiche(["run", example("twisted-beam")], { ...missing, SEICHE_KERNELS: "system" }).stderr).toMatch(
    /no OpenBLAS/,
  );
});

test.each(readdirSync("resources/examples"))("the example %s checks without a warning", (name) => {
  const { code, diagnostics } = seiche(["check", example(name)]);
  expect([code, diagnostics.filter(({ severity }) => severity !== "note")]).toEqual([0, []]);
});
