// Package negarg reports negative or zero arguments that panic: in make,
// shifts, strings.Repeat, rand.Intn, time.NewTicker and the like.
//
// Here a line without a colon asks for -1 spaces:
//
//	column := strings.Index(line, ":")
//	return strings.Repeat(" ", column) // column may be -1
//
// Clamp the count:
//
//	return strings.Repeat(" ", max(column, 0))
//
// With -report=unproven it also reports each call of another package that
// cannot be shown not to panic, unless another check names the reason.
package negarg
