// Package divzero reports integer divisions and remainders by zero.
//
// Here the guard lets zero through:
//
//	if workers < 0 {
//		return 0, errors.New("bad worker count")
//	}
//	return jobs / workers, nil // workers may be 0
//
// Reject it as well:
//
//	if workers <= 0 {
//
// Floating-point division does not panic, and is not checked.
package divzero
