// Package robustness tests that every check survives any Go code: odd programs,
// other targets, huge inputs, and many packages at once. docs/contributing/testing.md says
// how to run the long versions.
package robustness
