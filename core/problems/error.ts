import { describeProblem } from './describe.ts';
import type { Problem, ProblemCode } from './problem.ts';

/**
 * The library's only error class. Branch on `code`. `message` explains it in English.
 *
 * @example
 * await client.signIn().catch((error) => {
 *   if (!(error instanceof SignInError && error.code === 'cancelled')) throw error;
 * });
 */
export class SignInError extends Error {
  override readonly name = 'SignInError';
  readonly code: ProblemCode;
  readonly problem: Problem;

  constructor(problem: Problem, options?: ErrorOptions) {
    super(describeProblem(problem, 'en'), options);
    this.code = problem.code;
    this.problem = problem;
  }
}

export function hasCode(error: unknown, ...codes: ProblemCode[]): error is SignInError {
  return error instanceof SignInError && codes.includes(error.code);
}

/** Anything else is a bug. Its message could quote a token, so only its name is passed on. */
export function toProblem(error: unknown): Problem {
  if (error instanceof SignInError) return error.problem;
  return { code: 'internal', remoteCode: error instanceof Error ? error.name : undefined };
}
