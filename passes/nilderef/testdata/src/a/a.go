package a

import (
	"go/ast"
	"go/token"
)

type Request struct{ Close bool }

type failure struct{}

func (failure) Error() string { return "no URL" }

func NewRequest(url string) (*Request, error) {
	if url == "" {
		return nil, failure{}
	}
	return new(Request), nil
}

func ErrorLogged(url string) {
	req, err := NewRequest(url)
	if err != nil {
		println(err)
	}
	req.Close = true // want `req is nil.* \(nilderef\)`
}

func ErrorReturned(url string) error {
	req, err := NewRequest(url)
	if err != nil {
		return err
	}
	req.Close = true
	return nil
}

func NilMap() {
	var seen map[string]bool
	_ = seen["a"]
	seen["a"] = true // want `seen is nil`
}

func NilFunc(done func()) {
	if done == nil {
		done() // want `done is nil`
	}
}

func NilInterface(err error) string {
	if err == nil {
		return err.Error() // want `err is nil`
	}
	return err.Error()
}

// An unknown argument is no evidence.
func Unknown(req *Request) bool { return req.Close }

var known = map[string]*Request{"close": {Close: true}}

func lookup(name string) *Request {
	if req, ok := known[name]; ok {
		return req
	}
	return nil
}

// A callee's nil is weak evidence, which an ordinary run confirms.
func Closes(name string) bool { return lookup(name).Close } // want `lookup\(name\) is nil`

// A position comes with its file set, so the library's nil is no finding.
func FileName(fset *token.FileSet, f *ast.File) string { return fset.File(f.Package).Name() }
