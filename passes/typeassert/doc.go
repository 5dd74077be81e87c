// Package typeassert reports type assertions that fail.
//
// Here the interface holds an int, never an int64:
//
//	var limit any = 10
//	return limit.(int64) // limit holds an int
//
// Assert the type that is stored, or use the form that cannot panic:
//
//	n, ok := limit.(int64)
package typeassert
