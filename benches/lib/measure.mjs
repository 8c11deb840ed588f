const ROUNDS = 15;
const ROUND_NS = 40e6;

export const median = (values) => values.toSorted((a, b) => a - b)[values.length >> 1];

function timeOnce(action) {
  const start = process.hrtime.bigint();
  action();
  return Number(process.hrtime.bigint() - start);
}

/**
 * The median nanoseconds for one operation of each contender. They take turns, so that noise hits all alike.
 * `run` does `count` operations and returns how many it answered wrongly; `prepare` makes its input, untimed.
 */
export function race(contenders, rounds = ROUNDS) {
  const entries = Object.entries(contenders).map(([name, { run, count, prepare = () => undefined }]) => {
    const pass = () => {
      const input = prepare();
      return timeOnce(() => {
        const wrong = run(input);
        if (wrong !== 0) throw new Error(`${name} gave ${wrong} wrong answers`);
      });
    };
    pass();
    return { name, count, pass, passes: Math.ceil(ROUND_NS / pass()), samples: [] };
  });
  for (let round = 0; round < rounds; round++) {
    for (const { count, pass, passes, samples } of entries) {
      let total = 0;
      for (let done = 0; done < passes; done++) total += pass();
      samples.push(total / passes / count);
    }
  }
  return Object.fromEntries(entries.map(({ name, samples }) => [name, median(samples)]));
}
