package likely

func step() error
func use(...any)

type Format int

const (
	JSON Format = iota + 1
	YAML
)

func Unsupported(f Format) bool {
	return f != JSON || f != YAML // want `f != JSON \|\| f != YAML is always true: was && meant\? \(constcond\)`
}

type Request struct {
	Method string
	Port   int
}

func Methods(r *Request) {
	if r.Method != "GET" || r.Method != "OPTIONS_ALL" { // want `always true`
		use()
	}
	if r.Port < 1 && r.Port > 65535 { // want `always false: was \|\| meant`
		use()
	}
	if r.Port < 1 || r.Port > 65535 {
		use()
	}
}

func Ratio(x float64) (bool, bool, bool) {
	return x < 0 && x > 1, x < 0 || x > 1, x < 0 || x >= 0 // want `^x < 0 && x > 1 is always false`
}

var ErrEnd error

func Drain() error {
	for {
		err := step()
		if err != nil {
			return err
		}
		if err == ErrEnd { // want `err == ErrEnd is always false: the error is nil here`
			return nil
		}
		if err = step(); err == nil || err == ErrEnd {
			return nil
		}
	}
}

func Grade(score int) string {
	if score >= 50 {
		return "pass"
	} else if score >= 90 { // want `score >= 90 is always false: an earlier branch takes all such cases`
		return "distinction"
	} else if score < 50 {
		return "fail"
	}
	return ""
}

func Unit(size int64) string {
	switch {
	case size > 1<<10:
		return "KiB"
	case size > 1<<20: // want `an earlier branch`
		return "MiB"
	}
	return "B"
}

func Ignored() error {
	err := step()
	if err != nil {
		return err
	}
	if closing := step(); err != nil { // want `err != nil is always false: err is not the error of step`
		return closing
	}
	step()
	if err != nil { // want `err is not the error of step`
		return err
	}
	return nil
}

func Copied(find func(string) *Request, names []string) *Request {
	from := find("from")
	if from == nil {
		return nil
	}
	to := find("to")
	if from == nil { // want `from == nil is always false: was to meant`
		return nil
	}
	if len(names) == 0 {
		return nil
	}
	if len(names) == 0 { // want `it repeats the test before it`
		return from
	}
	return to
}

func Shadowed(retry bool) {
	var err error
	if retry {
		err := step()
		use(err)
	}
	if err != nil { // want `err != nil is always false: err is never assigned`
		use(err)
	}
}

func Same(a, b *Request) bool {
	return a.Method == b.Method && a.Port == a.Port // want `both sides are the same`
}

func Flags(mode uint32) {
	if mode&4 == 1 { // want `mode ?& ?4 == 1 is always false: the mask clears a bit of 1`
		use()
	}
	if mode|4 != 0 { // want `was & meant`
		use()
	}
}

func First(s []int) {
	if len(s) >= 0 { // want `a length is never negative`
		use(s)
	}
}

func Truncated(n int) bool {
	port := uint16(n)
	return port > 65534+1 // want `the range check comes too late`
}

type Queue struct{ pending []int }

func (q *Queue) Flush() {
	q.pending = nil
	if len(q.pending) > 0 { // want `q.pending has just been reset`
		use(q.pending)
	}
}

const debug = false

func Harmless(p *int, n uint, x float64, level int) {
	if p == nil {
		return
	}
	if p != nil && debug {
		use()
	}
	if n < 0 || n > 9 || x != x {
		use()
	}
	if level < 10 {
		use()
	} else if level < 5 {
		panic("unreachable")
	}
	if level > minLevel && level < maxLevel {
		use()
	}
}
