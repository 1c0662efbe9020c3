import fc from 'fast-check';

// Fixed, so that a run can be repeated. Set SEED to explore.
fc.configureGlobal({ seed: Number(process.env.SEED ?? 20261221), numRuns: 300 });
