// Package poolescape reports memory that is used, returned or kept after it is
// put back in a sync.Pool.
//
// Here the next user of the buffer overwrites the result:
//
//	buf := pool.Get().(*bytes.Buffer)
//	defer pool.Put(buf)
//	render(buf)
//	return buf.Bytes() // returned after its memory is put back
//
// Return a copy:
//
//	return bytes.Clone(buf.Bytes())
//
// The check follows slices and fields of the pooled object, and functions that
// call Put, also in other packages. It also reports a second Put.
package poolescape
