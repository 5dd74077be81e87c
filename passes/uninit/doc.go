// Package uninit reports variables that are assigned on some paths and read as zero on another.
//
// Here an unknown unit gives a size of 0:
//
//	var scale int
//	switch unit {
//	case "KB":
//		scale = 1 << 10
//	case "MB":
//		scale = 1 << 20
//	}
//	return n * scale, nil // scale may still be 0
//
// Say what happens on the remaining path:
//
//	default:
//		return 0, fmt.Errorf("unknown unit %q", unit)
//
// Go code often relies on zero values, so a variable is not checked if it is a
// flag, an error, a slice or a running total, or is compared with zero. Of the
// rest, one is likely a mistake if a single branch assigns it and zero would
// panic or wipe out a product, if one of several like branches leaves it out, or
// if the branches do not cover an unchecked parameter. Any other is possible.
// To say that zero is meant, write it: scale := 0.
package uninit
