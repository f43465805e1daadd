import { expect, test } from "vitest";
import { bilin, folder, json, refusal, text } from "../testing/run.js";

const plugin = (select: string, more = "") =>
  `export default { name: "mine", summary: "A test.", apiVersion: 1, ${more} select: ${select} };`;
const command = "protect ring:5 --budget 1 --method mine";

test("an installed package is found from the user's folder, gets its options, and may log", async () => {
  const cwd = folder({
    "node_modules/@me/pick/package.json": '{ "type": "module", "exports": { "import": "./a.js" } }',
    "node_modules/@me/pick/a.js": plugin(
      '({ options }) => (console.log("hello"), { protected: [options.edge] })',
      'options: { edge: { summary: "Which.", default: 0 } },',
    ),
  });
  const answer = await json(`${command} --plugin @me/pick --option edge=2`, { cwd });
  expect(answer.protected).toMatchObject([{ source: "3", target: "4" }]);
  expect(await text("methods --plugin @me/pick", { cwd })).toContain(
    "mine A test. --option edge=0",
  );
});

test.each([command, "study plan.json --out out --threads 1"])(
  "whatever a plugin prints stays out of the JSON of %s",
  async (question) => {
    const select = '() => (console.log("one"), process.stdout.write("two"), { protected: [0] })';
    const cwd = folder({
      "p.mjs": `console.log("loaded"); ${plugin(select)}`,
      "plan.json": JSON.stringify({ networks: "ring:5", methods: "mine", budgets: 1 }),
    });
    const { stdout, stderr } = await bilin(`${question} --plugin p.mjs --json`, { cwd });
    expect(JSON.parse(stdout).schema).toBe(1);
    expect(stderr).toContain("loaded");
  },
);

test.each([
  ["a syntax error", "export default {", /p\.mjs failed to load: SyntaxError.*p\.mjs:1\b/s],
  ["no default export", "export const x = 1;", /p\.mjs has no default export/],
  ["a throw on loading", '\nthrow new Error("early");', /early.*p\.mjs:2:7/s],
  [
    "a bad call to the objective",
    plugin("({ objective }) =>\n\n objective.value([99])"),
    /no channel 99.*p\.mjs:3:\d+/s,
  ],
  ["a taken name", plugin("() => ({})").replace("mine", "greedy"), /p\.mjs.*greedy.*built-in/],
  ["a throw", plugin('() => { throw new Error("oops"); }'), /mine.*oops.*p\.mjs:1:\d+/s],
  ["a promise that never settles", plugin("() => new Promise(() => {})"), /p\.mjs.*never answered/],
  ["a stray rejection", plugin('() => new Promise(() => Promise.reject("lost"))'), /p\.mjs.*lost/],
  [
    "a timer that throws",
    plugin('() => new Promise(() => setTimeout(() => JSON.parse("late")))'),
    /p\.mjs.*callback threw.*late.*p\.mjs:1:\d+/s,
  ],
])("a plugin with %s is named", async (_, source, message) => {
  const cwd = folder({ "p.mjs": source });
  expect(await refusal(`${command} --plugin p.mjs`, { cwd })).toMatch(message);
});

test("a plugin that is not there is refused", async () => {
  expect(await refusal(`${command} --plugin absent`, { cwd: folder() })).toMatch(/absent.*install/);
});
