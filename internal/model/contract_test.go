package model

import (
	"fmt"
	"io"
	"math/big"
	"math/rand/v2"
	"net/http"
	"os"
	"os/exec"
	"reflect"
	"slices"
	"strings"
	"testing"
)

// partial lists the functions that also panic for a reason that no requirement
// can state, or only on some of the arguments that such a requirement would reject.
var partial = strings.Fields(`
	bufio.Reader.Peek bytes.Buffer.Truncate compress/gzip.NewReader compress/zlib.NewReader context.WithValue
	encoding/base32.Encoding.DecodeString encoding/base64.Encoding.DecodeString
	encoding/binary.PutUvarint encoding/binary.PutVarint io.ReadAll math/big.Int.SetString
	math/bits.Div math/bits.Div32 math/bits.Div64
	math/rand.Rand.Perm math/rand.Rand.Shuffle math/rand/v2.Rand.Perm math/rand/v2.Rand.Shuffle
	net/http.Client.Get net/http.Client.Head net/http.Client.Post net/http.Client.PostForm net/http.Request.Cookie
	reflect.MakeSlice reflect.PointerTo reflect.Value.Cap reflect.Value.Len reflect.Value.NumField
	regexp.Regexp.FindAll regexp.Regexp.FindAllIndex regexp.Regexp.FindAllString regexp.Regexp.FindAllStringIndex
	regexp.Regexp.FindAllStringSubmatch regexp.Regexp.FindAllStringSubmatchIndex regexp.Regexp.FindAllSubmatch
	regexp.Regexp.FindAllSubmatchIndex regexp.Regexp.SubexpIndex
	regexp.MustCompile regexp.MustCompilePOSIX unicode/utf8.EncodeRune
`)

// TestContractsHold runs the real function against every entry.
func TestContractsHold(t *testing.T) {
	bound, server := bindings(), newServer(t)
	contracts := make(map[key]*Contract)
	for _, k := range keys() {
		contracts[k] = Lookup(stdFunc(t, k))
	}
	self, err := os.Executable()
	if err != nil {
		t.Fatal(err)
	}
	t.Chdir(t.TempDir())
	if err := os.WriteFile("file", []byte("some text"), 0o666); err != nil {
		t.Fatal(err)
	}
	for _, k := range keys() {
		t.Run(k.String(), func(t *testing.T) {
			switch fn, c := bound[k.String()], contracts[k]; {
			case !fn.IsValid():
				t.Fatal("the real function is missing from bindings_test.go")
			case len(c.Cases) == 0:
				checkNeverReturns(t, self, k)
			default:
				checkContract(&inputs{t, rand.New(rand.NewPCG(1, 2)), k, server}, fn, c)
			}
		})
	}
}

func checkContract(in *inputs, fn reflect.Value, c *Contract) {
	t, runs := in.t, 1000
	if p := in.key.path; p == "os" || p == "net" || p == "net/http" || strings.HasPrefix(p, "compress/") {
		runs = 60 // each is costly, and there are few different inputs
	}
	taken, broken := make([]bool, len(c.Cases)), make([]bool, len(c.Requires))
	for range runs {
		r := run{args: in.args(fn.Type())}
		before := contents(r.args)
		breach := slices.IndexFunc(c.Requires, func(req Requirement) bool { return !r.holds(req.Cond) })
		failure := r.call(fn)
		switch {
		case breach >= 0 && failure == nil:
			t.Fatalf("%s breaks requirement %d, yet returns", before, breach)
		case breach >= 0:
			broken[breach] = true
		case failure == nil:
			covered := false
			for i, one := range c.Cases {
				if r.matches(one) {
					covered, taken[i] = true, true
				}
			}
			if !covered {
				t.Fatalf("%s returns %s, which no case covers", before, contents(r.results))
			}
			r.checkEffect(t, fn, c, before)
		case !slices.Contains(partial, in.key.String()):
			t.Fatalf("%s meets the requirements, yet panics: %v", before, failure)
		}
		r.release()
	}
	if i := slices.Index(taken, false); i >= 0 {
		t.Errorf("no input takes case %d", i)
	}
	if i := slices.Index(broken, false); i >= 0 {
		t.Errorf("no input breaks requirement %d", i)
	}
}

// A run is one call of a real function.
type run struct {
	args, results []reflect.Value
}

// call sets the results, or returns what fn panics with.
func (r *run) call(fn reflect.Value) (failure any) {
	defer func() { failure = recover() }()
	if fn.Type().IsVariadic() {
		r.results = fn.CallSlice(r.args)
	} else {
		r.results = fn.Call(r.args)
	}
	return nil
}

// release closes the files and connections of the call.
func (r *run) release() {
	for _, v := range slices.Concat(r.args, r.results) {
		if v.IsZero() {
			continue
		}
		switch v := v.Interface().(type) {
		case io.Closer:
			v.Close()
		case *http.Response:
			v.Body.Close()
		}
	}
}

func (r *run) checkEffect(t *testing.T, fn reflect.Value, c *Contract, before string) {
	if (c.Effect == Pure || c.Effect == Reads) && contents(r.args) != before {
		t.Fatalf("changes %s to %s", before, contents(r.args))
	}
	if c.Repeatable {
		again := run{args: r.args}
		again.call(fn)
		if a, b := contents(r.results), contents(again.results); a != b {
			t.Fatalf("%s returns %s and then %s", before, a, b)
		}
	}
}

// contents prints numbers, strings and whole slices, and of other values whether they are zero.
func contents(values []reflect.Value) string {
	var shown []any
	for _, v := range values {
		switch kind := v.Kind(); {
		case kind == reflect.Slice:
			var elements []reflect.Value
			for _, e := range v.Seq2() {
				elements = append(elements, e)
			}
			shown = append(shown, contents(elements))
		case kind <= reflect.Complex128 || kind == reflect.String:
			shown = append(shown, fmt.Sprintf("%#v", v))
		default:
			shown = append(shown, v.IsZero())
		}
	}
	return fmt.Sprint(shown)
}

func (r *run) matches(c Case) bool {
	return !slices.ContainsFunc(c.Conds, func(cond Cond) bool { return !r.holds(cond) })
}

func (r *run) holds(c Cond) bool {
	if c.Rel == Nil || c.Rel == NonNil {
		return r.value(c.X).IsNil() == (c.Rel == Nil)
	}
	left := new(big.Int).Add(r.number(c.X), r.number(c.Plus))
	sign := left.Cmp(new(big.Int).Add(r.number(c.Y), big.NewInt(c.Off)))
	return [...]bool{LessEq: sign <= 0, GreaterEq: sign >= 0, Equal: sign == 0, NotEqual: sign != 0}[c.Rel]
}

func (r *run) value(o Operand) reflect.Value {
	switch o.From {
	case Arg:
		return r.args[o.Index]
	case Result:
		return r.results[o.Index]
	}
	return reflect.ValueOf(0)
}

func (r *run) number(o Operand) *big.Int {
	switch v := r.value(o); {
	case o.Measure == Len:
		return big.NewInt(int64(v.Len()))
	case o.Measure == Cap:
		return big.NewInt(int64(v.Cap()))
	case v.CanInt():
		return big.NewInt(v.Int())
	case v.CanUint():
		return new(big.Int).SetUint64(v.Uint())
	case v.Bool():
		return big.NewInt(1)
	}
	return new(big.Int)
}

const childCalls = "ABSVET_TEST_CALL"

// checkNeverReturns calls the function in a process of its own, which it may end.
func checkNeverReturns(t *testing.T, self string, k key) {
	cmd := exec.Command(self, "-test.run=^TestChildCall$")
	cmd.Env = append(os.Environ(), childCalls+"="+k.String())
	out, _ := cmd.Output()
	if text := string(out); !strings.Contains(text, "<calling>") || strings.Contains(text, "<returned>") {
		t.Errorf("the call must start and not return; its process printed:\n%s", out)
	}
}

func TestChildCall(t *testing.T) {
	fn, ok := bindings()[os.Getenv(childCalls)]
	if !ok {
		t.Skip("TestContractsHold runs this in a child process")
	}
	r := run{args: (&inputs{t: t, rng: rand.New(rand.NewPCG(1, 2))}).args(fn.Type())}
	if len(r.args) > 0 && r.args[0].Type() == reflect.TypeOf(t) {
		r.args[0] = reflect.ValueOf(t)
	}
	fmt.Println("<calling>")
	if r.call(fn) == nil {
		fmt.Println("<returned>")
	}
}
