import type { Problem } from './problem.ts';

/** Takes a fixed phrase and coded data, so that nothing personal has a way in. */
export type Log = (event: string, problem?: Problem) => void;
