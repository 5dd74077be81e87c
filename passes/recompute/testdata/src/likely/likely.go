package likely

import (
	"fmt"
	"regexp"
	"strings"
)

func use(...any)

func twice(s string) bool {
	if strings.ToLower(s) == "yes" {
		return true
	}
	return strings.ToLower(s) == "y" // want `strings.ToLower\(s\) has already been computed from the same values \(recompute\)`
}

func changed(s string) {
	use(strings.ToLower(s))
	s += "!"
	use(strings.ToLower(s))
}

func onOnePath(s string, loud bool) {
	if loud {
		use(strings.ToUpper(s))
	}
	use(strings.ToUpper(s))
}

func shadowed(s string) {
	use(strings.ToUpper(s))
	for _, s := range []string{"a"} {
		use(strings.ToUpper(s))
	}
}

func split(line string) (string, string) {
	return strings.Split(line, ":")[0], strings.Split(line, ":")[1] // want `strings.Split\(line, ":"\) has already`
}

func freshSlices(line string) ([]string, []string) {
	return strings.Split(line, ":"), strings.Split(line, ":")
}

type user struct{ name string }

func field(u *user) {
	a, b := strings.ToUpper(u.name), strings.ToUpper(u.name) // want `has already`
	use(a, b)
	use(strings.ToUpper(u.name)) // the call before may have changed it
}

func compileInLoop(lines []string) {
	for _, line := range lines {
		use(regexp.MustCompile(`\d+`).FindString(line)) // want `regexp.MustCompile\(.*\) has the same value in every iteration`
	}
}

func outermost(names []string, query string) {
	for _, name := range names {
		use(name == strings.ToLower(strings.Repeat(query, 2))) // want `^strings.ToLower.* every iteration`
	}
}

func condition(s string) {
	for i := 0; i < len([]rune(s)); i++ { // want `\[\]rune\(s\) has the same value`
		use(i)
	}
}

func varies(s string, n int) {
	for i := range n {
		use(fmt.Sprintf("%s%d", s, i))
	}
	for ; n > 0; n-- {
		use(strings.Repeat(s, n))
	}
	for _, word := range strings.Fields(s) {
		if word == "" {
			use(strings.ToLower(s))
			return
		}
	}
}

func factorial(n int) int {
	product := 1
	for i := range n {
		product *= i + 1
	}
	return product
}

var calls int

func counted(n int) int {
	for range n {
		calls++
	}
	return calls
}

func double(n int) int { return 2 * n }

func local(n int) int {
	return factorial(n) + factorial(n) + counted(n) + counted(n) + double(n) + double(n) // want `factorial\(n\) has already`
}
