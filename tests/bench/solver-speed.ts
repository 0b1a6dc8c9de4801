// Times whole commands beside CalculiX, on two threads. `npm run bench -- cube shell` picks cases.
import { spawnSync } from "node:child_process";
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { cpus, tmpdir } from "node:os";
import { join, resolve } from "node:path";
import { cube, cylinder, tank } from "./models.ts";

const folder = mkdtempSync(join(tmpdir(), "seiche-bench-"));
process.on("exit", () => rmSync(folder, { recursive: true, force: true }));

/** GNU time gives the peak memory of the largest process. */
function measure(command, env) {
  const options = { cwd: folder, encoding: "utf8", env: { ...process.env, ...env }, maxBuffer: 1e9 };
  const { stdout, stderr, status } = spawnSync("time", ["-f", "%e %M", ...command], options);
  if (status !== 0) {
    console.error(
      `${command.join(" ")} failed. The benchmark needs Debian's calculix-ccx, time, libopenblas0-pthread and libmetis5.\n${stderr ?? ""}`,
    );
    process.exit(1);
  }
  const [seconds, kilobytes] = stderr.trim().split("\n").at(-1).split(" ").map(Number);
  return { stdout, seconds, gigabytes: (kilobytes * 1024) / 1e9 };
}

function runPeer(model) {
  writeFileSync(join(folder, "peer.inp"), model.peer);
  const run = measure(["ccx", "peer"], { OMP_NUM_THREADS: "2" });
  return { ...run, answer: model.peerAnswer(readFileSync(join(folder, "peer.dat"), "utf8")) };
}

function runSeiche(model, kernels) {
  writeFileSync(join(folder, "model.bdf"), model.deck);
  rmSync(join(folder, "model.seiche"), { force: true });
  const run = measure([process.execPath, resolve("bin/seiche.js"), "run", "model.bdf", "--threads=2", "--json"], {
    SEICHE_KERNELS: kernels,
  });
  return { ...run, answer: model.answer(JSON.parse(run.stdout)) };
}

const peerRuns = {};
const CASES = {
  cube: { title: "Solid statics, 104,544 unknowns", make: () => cube(32), peer: "cube", goals: { system: 4, wasm: 2 } },
  shell: {
    title: "20 shell modes, 96,000 unknowns",
    make: () => cylinder(200, 80),
    peer: "shell",
    goals: { system: 6, wasm: 4 },
  },
  tank: {
    title: "10 wet modes, 77,531 fluid nodes",
    make: () => tank([60, 40, 30]),
    peer: "cube",
    goals: { system: 1.5, wasm: 1 },
  },
  million: {
    title: "20 shell modes, 1,002,240 unknowns",
    make: () => cylinder(640, 261),
    peer: "shell",
    goals: { system: 0 },
    gigabytes: 8,
  },
};

console.log(`${cpus()[0].model}, Node ${process.version}`);
for (const name of process.argv.length > 2 ? process.argv.slice(2) : Object.keys(CASES)) {
  const { title, make, peer: peerName, goals, gigabytes } = CASES[name];
  peerRuns[peerName] ??= runPeer(CASES[peerName].make());
  const [model, peer] = [make(), peerRuns[peerName]];
  console.log(`${title}; CalculiX's ${peerName}: ${peer.seconds.toFixed(1)} s, ${peer.gigabytes.toFixed(2)} GB`);
  for (const [kernels, goal] of Object.entries(goals)) {
    const run = runSeiche(model, kernels);
    const [speed, error] = [peer.seconds / run.seconds, Math.abs(run.answer / (model.exact ?? peer.answer) - 1)];
    const holds = speed >= goal && error < 0.02 && run.gigabytes < (gigabytes ?? peer.gigabytes);
    const pace = goal > 0 ? `${speed.toFixed(1)} times its speed (goal ${goal})` : `goal under ${gigabytes} GB`;
    console.log(
      `  ${holds ? "ok   " : "SHORT"} ${kernels.padEnd(6)} ${run.seconds.toFixed(1)} s, ${run.gigabytes.toFixed(2)} GB, ${pace}, answer off by ${(100 * error).toFixed(2)}%`,
    );
    if (!holds) process.exitCode = 1;
  }
}
