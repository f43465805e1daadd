import { protectNetwork } from "bilin";

const ring = [1, 2, 3, 4, 5].map((node): [number, number] => [node, (node % 5) + 1]);
const answer = await protectNetwork(ring, { noise: 1, disturb: [1], budget: 2 });
if (!answer.stable) throw new Error(answer.cause);

console.log(
  JSON.stringify({
    before: answer.before.h2Squared,
    picks: answer.protected.map(({ source, target }) => `${source}:${target}`),
    optimal: answer.optimal,
  }),
);
