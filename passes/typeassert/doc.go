// Package typeassert reports type assertions that fail.
//
// It follows the value back through calls, fields, containers, pools and
// context keys to the types that the code puts there. Here one place stores a
// value, and another expects a pointer:
//
//	s.current.Store(Config{})
//	...
//	return s.current.Load().(*Config) // s.current.Load() may be Config
//
// Store the type that is asserted, or use the form that cannot panic:
//
//	s.current.Store(&Config{})
//	...
//	c, ok := s.current.Load().(*Config)
package typeassert
