package a

import (
	"crypto/rsa"
	"crypto/x509"
	"errors"
	"fmt"
	"os/exec"
	"strconv"
)

func Wrong() int64 {
	var limit any = 10
	return limit.(int64) // want `has type int`
}

func Right() int {
	var limit any = 10
	return limit.(int)
}

func CommaOK() (int64, bool) {
	var limit any = 10
	n, ok := limit.(int64)
	return n, ok
}

// An unknown argument is no evidence.
func Unknown(v any) int { return v.(int) }

func Provoked() {
	defer func() { recover() }()
	var v any = ""
	_ = v.(int)
}

func Merged(text bool) int {
	var v any = 1
	if text {
		v = "1"
	}
	return v.(int) // want `has type string`
}

func Correlated(text bool) int {
	var v any = 1
	if text {
		v = "1"
	}
	if !text {
		return v.(int)
	}
	return 0
}

func Replaced(text bool) int {
	var v any = 1
	if text {
		v = "1"
	}
	if _, ok := v.(int); !ok {
		v = 0
	}
	return v.(int)
}

func double(v any) int { return 2 * v.(int) } // want `has type string`

func Calls() int {
	return double(1) +
		double("2")
}

func byKind(kind int, v any) int {
	if kind == 0 {
		return v.(int) // want `has type float64`
	}
	return len(v.(string))
}

func Kinds(k int) int {
	return byKind(0, 1) + byKind(1, "") + byKind(k, "") +
		byKind(0, 1.5)
}

func second(args ...any) string { return args[1].(string) } // want `has type int`

func Variadic() string { return second(1, "") + second("", 2) }

func create(name string) any {
	if len(name) > 3 {
		return 1
	}
	return name
}

// The argument may well decide the type.
func Factory() int { return create("number").(int) }

type parseError struct{ line int }

func (*parseError) Error() string { return "" }

func parse(s string) error {
	if s == "" {
		return errors.New("empty")
	} else if s[0] == '?' {
		return &parseError{1}
	}
	return nil
}

func Line(s string) int {
	if err := parse(s); err != nil {
		return err.(*parseError).line // want `has type \*errors\.errorString`
	}
	return 0
}

func Wrapped() int {
	err := fmt.Errorf("reading: %w", &parseError{})
	return err.(*parseError).line // want `has type \*fmt\.wrapError`
}

func ExitCode(cmd *exec.Cmd) int {
	if err := cmd.Run(); err != nil {
		return err.(*exec.ExitError).ExitCode() // fails, and is missed
	}
	return 0
}

func fail() { panic("bad input") }

func Recovered() (err error) {
	defer func() {
		if r := recover(); r != nil {
			err = r.(error) // want `has type string`
		}
	}()
	fail()
	return nil
}

// Other panics are meant to go on.
func OwnPanics() (err error) {
	defer func() {
		if r := recover(); r != nil {
			err = r.(*parseError)
		}
	}()
	fail()
	return nil
}

func Callback(f func()) (message string) {
	defer func() {
		if r := recover(); r != nil {
			message = r.(string) // fails, and is missed
		}
	}()
	f()
	return ""
}

func literal(text string) any {
	if n, err := strconv.Atoi(text); err == nil {
		return n
	}
	return text
}

func Parsed(text string) string { return literal(text).(string) } // want `has type int`

func Key(der []byte) *rsa.PublicKey {
	key, err := x509.ParsePKIXPublicKey(der)
	if err != nil {
		return nil
	}
	return key.(*rsa.PublicKey) // fails, and is missed
}

func Crash() { _ = any(nil).(int) }

// A switch without a default is meant to be exhaustive.
func Exhaustive(kind int) int {
	var v any
	switch kind {
	case 0:
		v = 1
	case 1:
		v = 2
	}
	return v.(int)
}

func find(depth int) (any, bool) {
	if depth > 9 {
		return depth, true
	}
	if v, ok := find(depth + 1); ok {
		return v, ok
	}
	return find(depth + 2)
}

func Recursive() int {
	if v, ok := find(0); ok {
		return v.(int)
	}
	return 0
}
