// Package recompute reports costly pure expressions that are computed more often than needed.
//
// Here every iteration lowers the same query:
//
//	for _, name := range names {
//		if strings.Contains(name, strings.ToLower(query)) {
//
// Compute it once:
//
//	query = strings.ToLower(query)
//	for _, name := range names {
//		if strings.Contains(name, query) {
//
// The check also reports an expression that every path has already computed
// from the same values. An expression is costly if it compiles a pattern,
// builds or splits a string, decodes runes, evaluates a transcendental
// function, or calls a function of the same package that loops or does one of
// these, and has no effect. An expression that only some iterations of a loop
// evaluate is reported at the level possible.
package recompute
