// Stands in for `Math.random`, whose own state could neither be seeded at each start nor be rolled back.

/** Seeded at first use from the host's random bytes, which come from the federation's seed and the federate's name. */
export const generator: { state?: Uint32Array } = {};

/** The small fast counting generator, sfc32. */
function next(state: Uint32Array): number {
  const [a, b, c] = [state[0], state[1], state[2]];
  const result = (a + b + state[3]++) >>> 0;
  state[0] = b ^ (b >>> 9);
  state[1] = c + (c << 3);
  state[2] = ((c << 21) | (c >>> 11)) + result;
  return result;
}

export function random(): number {
  const state = (generator.state ??= crypto.getRandomValues(new Uint32Array(4)));
  return ((next(state) >>> 5) * 2 ** 26 + (next(state) >>> 6)) / 2 ** 53;
}
