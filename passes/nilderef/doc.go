// Package nilderef reports nil dereferences, calls of a nil function or
// interface, and writes to a nil map.
//
// Here the request is used on the path on which its constructor failed:
//
//	req, err := http.NewRequest("GET", url, nil)
//	if err != nil {
//		log.Print(err)
//	}
//	req.Close = true // req may be nil
//
// Leave the function on that path:
//
//	if err != nil {
//		return err
//	}
//
// The trace starts where the nil comes from: a literal, a zero value, one
// return of a callee, or a test that shows that nil is expected.
package nilderef
