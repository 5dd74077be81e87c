// Package deadstore reports values that are assigned to a variable and never read.
//
// Here the first error is lost:
//
//	err := w.Flush() // never read
//	err = w.Close()
//	return err
//
// Use the value, or do not assign it:
//
//	return errors.Join(w.Flush(), w.Close())
//
// These are reported only at the level possible: a zero value that declares a
// variable, a nil that drops a reference, the unused half of a swap, and the
// last of a run of like steps, such as buf = buf[4:] after each field.
// Variables that a closure captures, or whose address is taken, are not checked.
package deadstore
