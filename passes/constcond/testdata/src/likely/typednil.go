package likely

type Problem struct{ text string }

func (p *Problem) Error() string { return p.text }

func Validate(name string) error {
	var p *Problem
	if name == "" {
		p = &Problem{"no name"}
	}
	return p // want `a nil \*Problem is returned as an error that is not nil`
}

func ValidateWell(name string) error {
	if p := examine(name); p != nil {
		return p
	}
	return nil
}

func examine(name string) *Problem {
	if name == "" {
		return &Problem{"no name"}
	}
	return nil
}

func Forwarded(name string) error {
	defer use()
	return examine(name) // want `a nil \*Problem is returned`
}

func Tested(name string) {
	var err error = examine(name)
	if err != nil { // want `the interface is not nil when it holds a nil \*Problem`
		use(err)
	}
}

type Problems []error

func (Problems) Error() string { return "several" }

func Collect(names []string) error {
	var all Problems
	for _, name := range names {
		if name == "" {
			all = append(all, &Problem{name})
		}
	}
	return all // want `a nil Problems is returned`
}

func report(err error) {
	if err != nil {
		use(err.Error())
	}
}

func Passed(name string) {
	report(examine(name)) // want `a nil \*Problem is passed as an interface that is not nil`
}

type Checker struct{ last error }

func NewChecker() *Checker { return new(Checker) }

func (c *Checker) Once(name string) {
	if c.last == nil {
		c.last = examine(name) // want `makes field last an interface that is not nil`
	}
}

func Unknown(p *Problem) error { return p }

func AsValue(name string) any { return examine(name) }
