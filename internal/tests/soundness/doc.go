// Package soundness tests absvet against real execution.
//
// Package generate makes programs and package exec runs their IR. The
// tests here compare those runs with the compiled programs, and with what the
// analysis claims. docs/contributing/testing.md says how to run them at length.
package soundness
