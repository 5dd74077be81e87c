// Package overflow reports integer wrap-around and truncation that look unintended.
//
// Here 65616 is accepted as port 80:
//
//	n, err := strconv.Atoi(text)
//	if err != nil {
//		return err
//	}
//	c.port = uint16(n) // n may not fit
//
// Check the range, or let the parser do it:
//
//	n, err := strconv.ParseUint(text, 10, 16)
//
// The check also finds arithmetic that wraps before its result is widened or
// divided, as in int64(megabytes * 1024 * 1024), an unsigned subtraction that
// goes below zero, and a narrow loop counter that wraps before the loop ends.
// Hashes, checksums, masks and byte packing wrap on purpose, and are left alone.
package overflow
