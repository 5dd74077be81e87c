package model

import "go/types"

// An Access is what a function does with a container of interface values.
type Access uint8

const (
	NoAccess Access = iota
	Puts            // it stores its last argument
	Takes           // its first result is a stored value
)

var containers = map[string]Access{
	"(*sync.Pool).Put": Puts, "(*sync.Pool).Get": Takes,
	"(*sync.Map).Store": Puts, "(*sync.Map).Load": Takes, "(*sync.Map).LoadAndDelete": Takes,
	"(*sync/atomic.Value).Store": Puts, "(*sync/atomic.Value).Load": Takes,
	"context.WithValue": Puts, "(context.Context).Value": Takes,
}

// Container returns what fn, which may be nil, does with a container of the standard library.
func Container(fn *types.Func) Access {
	if fn == nil || fn.Pkg() == nil || !Standard(fn.Pkg().Path()) {
		return NoAccess
	}
	return containers[fn.FullName()]
}
