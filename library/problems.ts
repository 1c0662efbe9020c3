export { describeProblem } from '../core/problems/describe.ts';
export type { Problem, ProblemCode } from '../core/problems/problem.ts';
