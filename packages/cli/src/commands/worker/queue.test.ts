import { Queue, Worker } from "bullmq";
import { once } from "node:events";
import { readdirSync } from "node:fs";
import { createServer } from "node:net";
import { createServer as createTlsServer } from "node:tls";
import { describe, expect, onTestFinished, test } from "vitest";
import { bilin, folder, read, refusal, start } from "../../testing/run.js";
import { gatedStudy, storedRuns, until } from "./testing/gated-study.js";
import { closedPort, hasRedis, kill, password, startRedis, urlOf } from "./testing/redis.js";

const skipped = !hasRedis && !process.env.BILIN_REQUIRE_ALL;
if (skipped) process.stderr.write("Skipped the queue's tests: no redis-server is on the PATH.\n");

const smallPlan = { "plan.json": '{"networks": ["ring:5"], "budgets": [1]}' };

test("an unreachable queue is a clear error, without its password", async () => {
  const port = await closedPort();
  const cwd = folder(smallPlan);
  for (const command of ["study plan.json --out out", "worker"]) {
    const message = await refusal(`${command} --queue ${urlOf(port)}`, { cwd });
    expect(message).toContain(`Cannot use the queue at redis://127.0.0.1:${port}`);
    expect(message).toContain("ECONNREFUSED");
    expect(message).not.toContain(password);
  }
  expect(await refusal(`worker --queue x --queu=${urlOf(port)}`)).not.toContain(password);
});

test("a server that accepts and never answers is unreachable too", async () => {
  const server = createServer((socket) => socket.on("error", () => {}).resume());
  onTestFinished(() => void server.close());
  await once(server.listen(0, "127.0.0.1"), "listening");
  expect(await refusal(`worker --queue ${urlOf(server.address().port)}`)).toContain("no answer");
});

test("a rediss:// URL sends the server's name", async () => {
  const names: string[] = [];
  const server = createTlsServer({
    SNICallback(name, refuse) {
      names.push(name);
      refuse(new Error("This server has no certificate."));
    },
  });
  onTestFinished(() => void server.close());
  await once(server.listen(0, "localhost"), "listening");
  await refusal(`worker --queue rediss://localhost:${server.address().port}`);
  expect(names[0]).toBe("localhost");
});

/** The name of the queue on which a study has put its job. */
async function queueOfJob(client) {
  const [key] = await until(async () => {
    const keys = await client.keys("bull:*:wait");
    return keys.length > 0 && keys;
  });
  return new Queue(key.split(":")[1], { connection: client }).on("error", () => {});
}

describe.skipIf(skipped)("with a redis-server", () => {
  test("a wrong password is refused and not shown", async () => {
    const { port } = await startRedis();
    const message = await refusal(`worker --queue ${urlOf(port, "wrong-0815")}`);
    expect(message).toContain("WRONGPASS");
    expect(message).not.toContain("wrong-0815");
  });

  test("local and queued results are identical, and no job stays behind", async () => {
    const redis = await startRedis();
    const cwd = folder({
      "net.csv": "source,target,weight,cost\na,b,0.1,1\nb,c,-0.7,2\nc,a,0.3,1\nc,d,1e-3,0.5\n",
      "system.json": '{"N0": [[-1, 0], [0.3, -2]], "N": [[[0, 1], [1, 0]]], "B": [[1], [0]]}',
      "plan.json": JSON.stringify({
        networks: [{ file: "net.csv", directed: true }, "system.json", "ba:12,2"],
        model: { load: [0.4, 1.2] },
        methods: ["auto", "degree", { method: "random", seeds: [1, 2] }],
        budgets: [0, 2],
      }),
    });
    for (const home of [folder(), folder()]) start(`worker --queue ${redis.url} --threads 1`, home);
    const [local, queued] = await Promise.all([
      bilin("study plan.json --out local --threads 1 --json", { cwd }),
      bilin(`study plan.json --out queued --queue ${redis.url} --json`, { cwd }),
    ]);
    // The method "degree" needs a network, so its four runs on the system file fail.
    for (const { stdout } of [local, queued]) {
      expect(JSON.parse(stdout)).toMatchObject({ runs: 48, failed: 4 });
    }
    for (const file of ["results.csv", "chosen.csv", "report.html"]) {
      expect(read(cwd, `queued/${file}`)).toBe(read(cwd, `local/${file}`));
    }
    const stored = (out) => read(cwd, `${out}/runs.jsonl`).split("\n").sort();
    expect(stored("queued")).toEqual(stored("local"));
    const written = readdirSync(`${cwd}/queued`).map((file) => read(cwd, `queued/${file}`));
    expect([queued.stdout, queued.stderr, ...written].join()).not.toContain(password);
    expect(await redis.client().keys("*job-*")).toEqual([]);
  });

  test("a worker renews its lock during a computation that never pauses", async () => {
    const redis = await startRedis();
    const study = gatedStudy(redis.url);
    const coordinator = study.coordinator();
    const worker = study.worker({ held: true, flags: "--plugin gated.mjs --lock-time 10" });
    await worker.isHeld();
    const client = redis.client();
    const [lock] = await client.keys("*job-*:lock");
    let [left, renewals] = [Infinity, 0];
    await until(async () => {
      const now = await client.pttl(lock);
      if (now > left) renewals++;
      left = now;
      return renewals === 2 || now < 0;
    });
    expect(renewals).toBe(2);
    worker.release();
    await study.expectComplete(coordinator);
    expect(worker.started()).toBe("123");
  });

  test("a worker with a long lock time still finds the job of one that was killed", async () => {
    const study = gatedStudy((await startRedis()).url);
    const coordinator = study.coordinator();
    const first = study.worker({ held: true, flags: "--plugin gated.mjs --lock-time 4" });
    await first.isHeld();
    await kill(first.child, "SIGKILL");
    const second = study.worker({ flags: "--plugin gated.mjs --lock-time 3600" });
    await study.expectComplete(coordinator);
    expect(second.started()).toBe("23");
  });

  test.each([
    ["killed", "SIGKILL", 2, null],
    // Its lock outlasts the test, so the job moves on only if it is handed back.
    ["stopped", "SIGTERM", 3600, 0],
  ])(
    "when a worker is %s mid-job, another makes the runs left",
    async (_, signal, lock, status) => {
      const study = gatedStudy((await startRedis()).url);
      const flagsWith = (seconds) => `--plugin gated.mjs --lock-time ${seconds}`;
      const coordinator = study.coordinator();
      const first = study.worker({ held: true, flags: flagsWith(lock) });
      await first.isHeld();
      await kill(first.child, signal);
      expect((await first.ended).status).toBe(status);
      // It looks for lost jobs twice in its own lock's time, which must outlast a busy machine's pauses.
      const second = study.worker({ flags: flagsWith(10) });
      await study.expectComplete(coordinator);
      expect([first.started(), second.started()]).toEqual(["12", "23"]);
    },
  );

  test("a killed coordinator resumes, and collects what was made in the meantime", async () => {
    const study = gatedStudy((await startRedis()).url);
    const coordinator = study.coordinator();
    const worker = study.worker({ held: true });
    await worker.isHeld();
    await kill(coordinator.child);
    worker.release();
    await worker.says("Finished a job");
    expect(storedRuns(study.cwd)).toHaveLength(1);
    await study.expectComplete(study.coordinator());
    expect(worker.started()).toBe("123");
  });

  test.each([
    ["kept", true],
    ["lost", false],
  ])("a study outlasts a restart of a Redis that has %s its jobs", async (_, durable) => {
    const redis = await startRedis({ durable });
    const study = gatedStudy(redis.url);
    const coordinator = study.coordinator();
    const worker = study.worker({ held: true });
    await worker.isHeld();
    await redis.stop();
    await Promise.all([coordinator.says("Lost the queue"), worker.says("Lost the queue")]);
    worker.release();
    await redis.start();
    await study.expectComplete(coordinator);
    expect(worker.started()).toMatch(durable ? /^123$/ : /^12[23]+$/);
  });

  test("when Redis stays away, the study says so, a worker can stop, and it resumes later", async () => {
    const redis = await startRedis();
    const study = gatedStudy(redis.url);
    const coordinator = study.coordinator("--patience 10");
    const worker = study.worker({ held: true });
    await worker.isHeld();
    const idle = study.worker();
    await idle.says("Taking the jobs");
    await redis.stop();
    expect(await coordinator.ended).toMatchObject({
      status: 2,
      stderr: expect.stringMatching(/no answer in 10 s.*run the study again/),
    });
    // By now BullMQ has given up on its blocked connection, and has opened another.
    for (const [{ child, ended }, signal] of [
      [worker, "SIGINT"],
      [idle, "SIGTERM"],
    ]) {
      await kill(child, signal);
      const { status, stderr } = await ended;
      expect(status).toBe(0);
      expect(stderr).toContain("Lost the queue");
      expect(stderr).not.toMatch(/unhandled|ECONNREFUSED/i);
    }
    await redis.start();
    const next = study.worker();
    await study.expectComplete(study.coordinator());
    expect(next.started()).toBe("23");
  });

  test.each([
    ["was started without", { flags: "" }],
    [
      "has other code for",
      {
        source:
          'export default { name: "gated", summary: "Another.", apiVersion: 1, select: () => ({ protected: [] }) };',
      },
    ],
  ])("a worker that %s a plugin leaves its runs to one that has it", async (_, setup) => {
    const study = gatedStudy((await startRedis()).url);
    const unfit = study.worker(setup);
    await unfit.says("Taking the jobs");
    const coordinator = study.coordinator();
    await coordinator.says('own plugin for the method "gated"');
    const fit = study.worker();
    await study.expectComplete(coordinator);
    expect([unfit.started(), fit.started()]).toEqual(["", "123"]);
  });

  test("a worker of the first release, which fails all that it takes, gets no job", async () => {
    const redis = await startRedis();
    let taken = 0;
    const reject = () => Promise.reject(new Error(`Job ${++taken} is not valid.`));
    const old = new Worker("bilin", reject, { connection: redis.client() }).on("error", () => {});
    onTestFinished(() => old.close(true));
    const study = gatedStudy(redis.url);
    const coordinator = study.coordinator();
    await coordinator.says("Waiting for a worker of bilin");
    study.worker();
    await study.expectComplete(coordinator);
    expect(taken).toBe(0);
  });

  test("failures that were left in Redis are not taken for a new study's own", async () => {
    const redis = await startRedis();
    const study = gatedStudy(redis.url);
    const first = study.coordinator();
    const queue = await queueOfJob(redis.client());
    await kill(first.child);
    const worker = study.worker({ broken: true });
    await until(() => queue.getCompletedCount());
    worker.mend();
    await study.expectComplete(study.coordinator());
    expect(worker.started()).toBe("123123");
  });

  test("an idle worker gets the later half of a long job, which the first then skips", async () => {
    const study = gatedStudy((await startRedis()).url, [1, 2, 3, 4, 5]);
    const coordinator = study.coordinator();
    const first = study.worker({ held: true });
    await until(() => first.started() === "12");
    const second = study.worker();
    await until(() => storedRuns(study.cwd).length === 3);
    expect(second.started()).toBe("45");
    first.release();
    expect((await coordinator.ended).status).toBe(0);
    expect(first.started()).toBe("123");
  });

  test("a worker refuses a job that is not valid, and the study's other runs go on", async () => {
    const redis = await startRedis();
    const study = gatedStudy(redis.url);
    const coordinator = study.coordinator();
    const queue = await queueOfJob(redis.client());
    const [job] = await queue.getWaiting();
    await job.updateData({ ...job.data, version: 99 });
    const worker = study.worker();
    const { status, stderr } = await coordinator.ended;
    expect(status).toBe(2);
    expect(stderr).toMatch(
      /1 of 3 runs failed[^]*The queue gave up: The job is not valid: version/,
    );
    expect(worker.started()).toBe("23");
  });
});
