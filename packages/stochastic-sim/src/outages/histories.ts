import type { Moments } from "./moments.js";
import type { FailureProcess } from "./types.js";

/** The largest share of draws that follow the guesses. The rest follow the true rates, which bounds each weight. */
const GUIDED = { first: 0.8, later: 0.5 };
/** How many times longer than in truth the wait for a first repair is drawn. */
const REPAIR_STRETCH = 2;
/** A path is sampled for about this many failures. */
const FAILURES_IN_PATH = 20;

/** One independent draw. The excess is the mean of `integral` over the mean of `time`. */
export interface History {
  readonly integral: number;
  readonly time: number;
  readonly failures: number;
}

/** Which failures are down, and what has been integrated so far. */
interface Course {
  readonly deviation: Float64Array;
  down: number[];
  integral: number;
  time: number;
  failures: number;
}

function sum(values: Float64Array): number {
  return values.reduce((total, value) => total + value, 0);
}

/** Draws histories of failures and repairs, overlaps included. */
export class Histories {
  /** Episodes where the system mostly settles between failures, and otherwise paths. */
  readonly kind: "episodes" | "paths";
  /** Roughly how many failures one history holds. */
  readonly failuresEach: number;
  /** The rate of each failure while its links work. */
  private readonly hazards: Float64Array;
  private readonly totalHazard: number;
  private readonly burnIn: number;
  /** The damage in a second that each failure is guessed to cause; and what others cause besides, while it is down. */
  private readonly importance: Float64Array;
  private readonly partners = new Map<number, Float64Array>();
  /** The guessed damage of a mean episode. */
  private readonly meanDamage: number;

  constructor(
    private readonly process: FailureProcess,
    private readonly moments: Moments,
    private readonly random: () => number,
  ) {
    const { failures, guesses } = process;
    this.hazards = Float64Array.from(failures, ({ rate, repair }) => 1 / (1 / rate - repair));
    this.totalHazard = sum(this.hazards);
    const downTime = failures.reduce((total, { repair }, k) => total + this.hazards[k] * repair, 0);
    const crowding = this.totalHazard * moments.settlingTime + downTime;
    this.kind = crowding < 1 ? "episodes" : "paths";
    const longest = failures.reduce(
      (most, { rate, repair }) => Math.max(most, rate > 0 ? repair : 0),
      0,
    );
    this.burnIn = moments.settlingTime + 10 * longest;
    this.failuresEach =
      this.kind === "episodes" ? 2 : FAILURES_IN_PATH + 2 * this.totalHazard * this.burnIn;
    this.importance = new Float64Array(failures.length);
    for (const { failures: members, excess } of guesses) {
      for (const k of members) this.importance[k] += Math.abs(excess) / members.length;
      if (members.length !== 2) continue;
      for (const [k, other] of [members, members.toReversed()]) {
        const row = this.partners.get(k) ?? new Float64Array(failures.length);
        // A pair's excess is the share of time that k is down, times the other's rate and their damage.
        const downShare = failures[k].rate * failures[k].repair;
        if (downShare > 0) row[other] += Math.abs(excess) / downShare;
        this.partners.set(k, row);
      }
    }
    this.meanDamage = sum(this.importance) / this.totalHazard;
  }

  draw(): History {
    const deviation = new Float64Array(this.moments.size ** 2);
    const course = { deviation, down: [], integral: 0, time: 0, failures: 0 };
    return this.kind === "episodes" ? this.episode(course) : this.path(course);
  }

  /**
   * From rest until the system has settled again, which makes episodes independent. Each
   * event leans towards what matters, and the wait for the first repair towards being long, since long
   * failures do most of the damage. The likelihood ratio weights the result back.
   */
  private episode(course: Course): History {
    const { settlingTime } = this.moments;
    const first = this.drawEvent(course, this.importance, GUIDED.first);
    this.apply(course, first.failure);
    let { weight } = first;
    let stretch = REPAIR_STRETCH;
    for (let turn = 1; ; turn++) {
      const guide = this.guideFor(course);
      // Leaning this far gives a harmful event a weighted damage near the mean, so no rare one outweighs the rest.
      const wanted = (weight * sum(guide)) / sum(this.eventRates(course)) / this.meanDamage;
      // It leans less at each turn, or the weight of a long episode would grow exponentially.
      const event = this.drawEvent(course, guide, Math.min(GUIDED.later / turn, wanted || 0));
      let wait = this.wait(course);
      if (course.down.length === 0 && wait > settlingTime) break;
      if (course.down.includes(event.failure)) {
        weight *= stretch * Math.exp((1 - stretch) * wait * sum(this.eventRates(course)));
        wait *= stretch;
        stretch = 1;
      }
      this.advance(course, wait);
      this.apply(course, event.failure);
      weight *= event.weight;
    }
    this.advance(course, settlingTime);
    const time = 1 / this.totalHazard + weight * course.time;
    return { integral: weight * course.integral, time, failures: course.failures };
  }

  /** The damage in a second that each further failure is guessed to cause, beside those that are down. */
  private guideFor({ down }: Course): Float64Array {
    const guide = this.importance.slice();
    for (const k of down)
      this.partners.get(k)?.forEach((damage, other) => (guide[other] += damage));
    for (const k of down) guide[k] = 0;
    return guide;
  }

  /** A stretch of fixed length, after a burn-in. */
  private path(course: Course): History {
    this.run(course, this.burnIn);
    Object.assign(course, { integral: 0, time: 0, failures: 0 });
    this.run(course, this.burnIn + FAILURES_IN_PATH / this.totalHazard);
    return course;
  }

  private run(course: Course, duration: number): void {
    let left = duration;
    for (let wait = this.wait(course); wait < left; wait = this.wait(course)) {
      this.advance(course, wait);
      this.apply(course, this.drawEvent(course).failure);
      left -= wait;
    }
    this.advance(course, left);
  }

  private advance(course: Course, duration: number): void {
    course.integral += this.moments.advance(course.deviation, course.down, duration);
    course.time += duration;
  }

  /** For each failure, the rate at which it begins, or ends if it is down. */
  private eventRates({ down }: Course): Float64Array {
    const rates = this.hazards.slice();
    for (const k of down) rates[k] = 1 / this.process.failures[k].repair;
    return rates;
  }

  private wait(course: Course): number {
    return -Math.log(1 - this.random()) / sum(this.eventRates(course));
  }

  /** The failure that begins or ends next, and its true probability over that with which it was drawn. */
  private drawEvent(
    course: Course,
    guide?: Float64Array,
    guidedShare = 0,
  ): { failure: number; weight: number } {
    const rates = this.eventRates(course);
    const [total, guideTotal] = [sum(rates), guide ? sum(guide) : 0];
    const chances = rates.map((rate, k) =>
      guide && guideTotal > 0
        ? ((1 - guidedShare) * rate) / total + (guidedShare * guide[k]) / guideTotal
        : rate / total,
    );
    const failure = this.choose(chances);
    return { failure, weight: rates[failure] / total / chances[failure] };
  }

  private apply(course: Course, failure: number): void {
    if (course.down.includes(failure)) {
      course.down = course.down.filter((other) => other !== failure);
    } else if (this.moments.allows([...course.down, failure])) {
      course.down.push(failure);
      course.failures++;
    }
  }

  private choose(chances: Float64Array): number {
    let left = this.random();
    for (const [k, chance] of chances.entries()) {
      left -= chance;
      if (left < 0) return k;
    }
    return chances.findLastIndex((chance) => chance > 0);
  }
}
