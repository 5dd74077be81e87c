// Package constcond reports conditions that are always true or always false by mistake.
//
// Here every format is rejected:
//
//	if format != JSON || format != YAML { // always true
//		return errUnsupported
//	}
//
// The tests were meant to hold together:
//
//	if format != JSON && format != YAML {
//
// The check also finds a branch that an earlier one always takes first, a test
// of the wrong error or of a shadowed variable, a range check that comes after
// the value was truncated, and a nil pointer that is put into an interface,
// which is then not nil:
//
//	var problem *ParseError
//	...
//	return problem // as an error, never nil
//
// A needless test that does no harm, such as a second check for nil, is
// reported only at the level possible. Tests of constants are never reported.
package constcond
