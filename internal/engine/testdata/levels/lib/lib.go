package lib

import (
	"errors"
	"os"
)

type Conn struct{ Addr string }

func Dial(addr string) (*Conn, error) {
	if addr == "" {
		return nil, errors.New("no address")
	}
	return &Conn{addr}, nil
}

func (c *Conn) Host() string { return c.Addr } // is unproven

func (c *Conn) SafeHost() string {
	if c == nil {
		return ""
	}
	return c.Addr
}

func Share(total, parts int) int { return total / parts } // is unproven

func Header(b []byte) byte { return b[3] } // is unproven

func Die(message string) {
	println(message)
	os.Exit(1)
}

func Position(s []string, x string) int {
	for i := range s {
		if s[i] == x {
			return i
		}
	}
	return -1
}

// Leading counts the blanks at the start of s.
func Leading(s string) int {
	n := 0
	for n < len(s) && s[n] == ' ' {
		n++
	}
	return n
}

type Logger interface {
	Fatalf(format string, args ...any)
}

func Must(log Logger, err error) {
	if err != nil {
		log.Fatalf("%v", err)
	}
}

var ErrInvalid = errors.New("invalid connection")

func (c *Conn) check() error {
	if c == nil {
		return ErrInvalid
	}
	return nil
}

func (c *Conn) Send() (string, error) {
	if err := c.check(); err != nil {
		return "", err
	}
	return c.Addr, nil // is unproven
}
