/** A positive number from an environment variable. */
export function limitFrom(variable: string, fallback: number): number {
  const limit = Number(process.env[variable]);
  return limit > 0 ? limit : fallback;
}

/** A time limit in milliseconds, from an environment variable that gives seconds. */
export function timeLimit(variable: string, defaultSeconds: number): number {
  return Math.ceil(Math.min(limitFrom(variable, defaultSeconds), 86_400) * 1000);
}
