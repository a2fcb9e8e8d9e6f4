// Package soundness holds the tests that look for wrong verdicts without a list of faults to go by: lazy servers,
// faults that may mask others, and mutated messages. Each runs a seeded share, or with MCXSPEC_SOUNDNESS=full in full.
package soundness
