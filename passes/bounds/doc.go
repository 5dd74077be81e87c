// Package bounds reports indexes, slice bounds and slice-to-array conversions
// that are out of range.
//
// Here an image without a tag makes the bound -1:
//
//	i := strings.LastIndex(image, ":")
//	return image[:i] // i may be -1
//
// Handle that result before the slice:
//
//	if i < 0 {
//		return image
//	}
//
// The check also finds guards that are off by one, such as i <= len(s) before
// s[i], and guards that an increment or a reslice has made stale.
package bounds
